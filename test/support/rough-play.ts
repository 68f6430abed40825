// What `onebit play` is put through on the stand-in Mac and under Wine.
import assert from 'node:assert/strict';
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { markedDsd, matchingRun, withoutIdle, writeDsf, writeFixture } from './music.ts';
import { dsdOf } from './test-dac.ts';
import { until } from './until.ts';

export const PUPPET_MODULE = join(import.meta.dirname, 'stand-ins', 'puppet.ts');
const LEFT_ARROW = '\x1b[D';

/** See stand-ins/puppet.ts. */
export function createPuppet() {
  const file = writeFixture('orders', '');
  return { file, order: (line) => appendFileSync(file, `${line}\n`) };
}

/** Three tracks that are cut at odd bytes. */
export function gaplessAlbum(multiple, seconds) {
  const rate = 44100 * multiple;
  const frames = Math.round((seconds * rate) / 8);
  const music = markedDsd(frames, 2, multiple);
  const cuts = [0, (0.9 * frames) | 1, (0.95 * frames) & ~1, frames];
  const files = cuts.slice(1).map((end, index) => writeDsf(music.subarray(2 * cuts[index], 2 * end), { rate }));
  return { music, files };
}

/** Pauses, seeks to the start, and stalls each side's JavaScript. `recorded` gives the bytes at the device so far. */
export async function playRoughly(puppet, recorded, { sampleBytes = 4, stall = 400 } = {}) {
  // The newer DSD byte of a frame that is 50 frames from the end: the music has no 0x69.
  const isMusic = () => {
    const bytes = recorded();
    const at = (Math.floor(bytes.length / (2 * sampleBytes)) - 50) * 2 * sampleBytes + sampleBytes - 3;
    return at > 0 && bytes[at] !== 0x69 && [0x05, 0xfa].includes(bytes[at + 2]);
  };
  await until(isMusic);
  puppet.order('key  ');
  await until(() => !isMusic());
  puppet.order(`key ${LEFT_ARROW}`);
  puppet.order('key  ');
  await until(isMusic);
  puppet.order(`stall all ${stall}`);
}

/** With no fades: every frame is marked, and all but silence is a start of the music and then the whole of it. */
export function assertRoughButExact(take, music) {
  const { dsd, faults } = dsdOf(take);
  assert.equal(faults, 0, 'samples with no marker, or the wrong one');
  const heard = withoutIdle(dsd);
  const beforeSeek = heard.length - music.length;
  assert.ok(beforeSeek > 0 && matchingRun(heard, 0, music, 0) >= beforeSeek, 'the music before the seek');
  assert.ok(heard.subarray(beforeSeek).equals(music), 'the music after it');
  const afterSeek = dsd.subarray(dsd.lastIndexOf(music.subarray(0, 16)), dsd.lastIndexOf(music.subarray(-16)));
  assert.ok(afterSeek.length > music.length, 'the stall was longer than the buffer');
}
