import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { convertFile } from '../../core/convert/convert-file.ts';
import { playThrough } from './source-checks.ts';

const KINDS = { dsd: Uint8Array, pcm: Int32Array, float: Float64Array };

/** A file's format, and its samples in their own kind of array. */
export async function audioOf(path) {
  const { audio, format } = await playThrough(path);
  return { format, samples: new KINDS[format.kind](new Uint8Array(audio).buffer) };
}

/** Saves and converts files in one folder. */
export function converterIn(folder) {
  let count = 0;
  const newPath = (extension) => join(folder, `${++count}.${extension}`);
  return {
    save: (extension, bytes) => {
      const path = newPath(extension);
      writeFileSync(path, bytes);
      return path;
    },
    /** Gives the converter's result, with the new file's `path`, `format` and `samples`. */
    convert: async (input, extension, options = {}, threads = 1) => {
      const path = newPath(extension);
      const controls = { signal: new AbortController().signal, onProgress() {}, threads };
      const result = await convertFile(typeof input === 'string' ? { path: input } : input, path, options, controls);
      return { ...result, path, ...(await audioOf(path)) };
    },
  };
}
