import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { dsfFile } from './dsd-files.ts';
import { randomBytes } from './random.ts';
import { scratchFolder } from './scratch.ts';

/** Random DSD with no byte of 0x69 or 0x00, so that every byte of silence or padding in a recording stands out. */
export function markedDsd(frames, channels = 2, seed = 1) {
  return Buffer.from(
    randomBytes(Math.round(frames) * channels, seed).map((byte) => (byte === 0x69 || byte === 0 ? 0x5a : byte)),
  );
}

export function withoutIdle(dsd) {
  // `filter` would hold up the tests beside this one for seconds.
  const kept = Buffer.alloc(dsd.length);
  let length = 0;
  for (let at = 0; at < dsd.length; at++) if (dsd[at] !== 0x69) kept[length++] = dsd[at];
  return kept.subarray(0, length);
}

/** How many bytes match from these two places on. */
export function matchingRun(a, atA, b, atB) {
  let length = 0;
  while (atA + length < a.length && a[atA + length] === b[atB + length]) length++;
  return length;
}

export function writeFixture(name, bytes) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, bytes);
  return path;
}

export const writeDsf = (dsd, options, name = 'track.dsf') => writeFixture(name, dsfFile(dsd, options));
