import { closeSync, constants, openSync, readSync } from 'node:fs';
import { errorData, fileError } from '../../errors.ts';
import { extensionOf } from '../../formats/file-kinds.ts';
import { probe, tracksOf } from '../../formats/open.ts';
import type { MediaInfo } from '../../formats/types.ts';
import { withSeparator } from '../model/path-names.ts';
import { trackFacts } from '../model/track-facts.ts';
import type { Approach, FileResult, ReadJob } from './jobs.ts';

/** Formats that keep their tags after the audio, so that retagging leaves a given offset as it was. */
const TAGS_AT_END = new Set(['dsf', 'dff', 'dsdiff', 'iso', 'wv', 'wav', 'aif', 'aiff', 'ape']);
const FLAC_MD5 = { position: 26, length: 16 };
const excerptBytes = Buffer.alloc(64);

/** A few bytes that depend on the audio and not on the tags. Where there are none, the exact length has to do. */
function excerptOf({ path, seconds }: MediaInfo): string {
  const extension = extensionOf(path);
  if (extension !== 'flac' && !TAGS_AT_END.has(extension)) return '';
  // Past the header, and well within the audio even when it is tightly compressed.
  const inAudio = { position: 256 + Math.min(Math.floor(seconds * 4000), 1 << 20), length: excerptBytes.length };
  const fd = openSync(path, constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
  try {
    return excerptBytes.toString('latin1', 0, readSync(fd, excerptBytes, extension === 'flac' ? FLAC_MD5 : inAudio));
  } finally {
    closeSync(fd);
  }
}

export async function readFiles({ musicFolder, folder, files }: ReadJob, approach: Approach): Promise<FileResult[]> {
  const results: FileResult[] = [];
  for (const { name, stamp } of files) {
    const path = withSeparator(folder) + name;
    try {
      approach(path);
      const media = await probe(path, { blocking: true });
      const context = { musicFolder, folder, file: name, stamp, excerpt: excerptOf(media) };
      const tracks = tracksOf(media).map((track) => {
        // Lyrics and the like would swell the database, and whoever needs them reads the file.
        const { codec, lossless, format, tags } = track;
        const info = JSON.stringify({ codec, lossless, format, tags: { ...tags, other: undefined } });
        return Object.assign(trackFacts(track, context), { info });
      });
      results.push({ name, tracks, warnings: media.warnings, audioFiles: media.audioFiles });
    } catch (error) {
      results.push({ name, tracks: [], warnings: [], error: errorData(fileError(path, error)) });
    }
  }
  return results;
}
