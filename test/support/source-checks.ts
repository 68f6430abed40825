import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openSource } from '../../core/formats/open.ts';
import { seededRandom } from './random.ts';
import { scratchFolder } from './scratch.ts';

let folder;
let count = 0;

/** Writes a new scratch file and gives its path. */
export function saved(extension, bytes) {
  const path = join((folder ??= scratchFolder()), `${++count}.${extension}`);
  writeFileSync(path, bytes);
  return path;
}

export function bytesOf(samples) {
  return Buffer.from(samples.buffer, samples.byteOffset, samples.byteLength);
}

export function assertSameBytes(actual, expected, what = 'audio') {
  const [got, wanted] = [bytesOf(actual), bytesOf(expected)];
  if (got.equals(wanted)) return;
  const at = got.findIndex((byte, index) => byte !== wanted[index]);
  assert.fail(`${what}: ${got.length} bytes for ${wanted.length}, first differing at ${at}`);
}

/** The bytes of up to `frames` more frames. */
export async function takeFrames(source, frames = Infinity) {
  const blocks = [];
  for (let left = frames; left > 0;) {
    const block = await source.read(Math.min(left, 30_001));
    if (block.length === 0) break;
    blocks.push(bytesOf(block));
    left -= block.length / source.format.channels;
  }
  return Buffer.concat(blocks);
}

/** All the bytes of a file or a track, and the warnings heard on the way. */
export async function playThrough(ref, options = {}) {
  const warnings = [];
  const onWarning = (message) => warnings.push(message);
  const source = await openSource(typeof ref === 'string' ? { path: ref } : ref, { ...options, onWarning });
  try {
    return { audio: await takeFrames(source), warnings, format: source.format, frames: source.frames };
  } finally {
    await source.close();
  }
}

/** The audio is exactly `expected`, with no warning: whole, and after seeks both ways and to both ends. */
export async function assertExact(ref, expected, options = {}) {
  const source = await openSource(typeof ref === 'string' ? { path: ref } : ref, {
    ...options,
    onWarning: assert.fail,
  });
  try {
    const bytes = bytesOf(expected);
    const frameBytes = source.format.channels * { dsd: 1, pcm: 4, float: 8 }[source.format.kind];
    assert.equal(source.frames * frameBytes, bytes.length);
    assertSameBytes(await takeFrames(source), bytes);
    const random = seededRandom(source.frames);
    const places = Array.from({ length: 4 }, () => Math.floor(random() * source.frames));
    for (const frame of [...places, Math.max(0, source.frames - 1), 0, source.frames + 5]) {
      await source.seek(frame);
      const wanted = bytes.subarray(frame * frameBytes, (frame + 9000) * frameBytes);
      assertSameBytes(await takeFrames(source, 9000), wanted, `after a seek to ${frame}`);
    }
  } finally {
    await source.close();
  }
}
