import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fadeContextFrames, fadeOut } from '../../core/dsp/fades.ts';
import { dsdTone } from '../support/click.ts';
import { dsdFormat, pcmFormat } from '../support/targets.ts';

const wave = (length, step) => Int32Array.from({ length }, (_, at) => Math.round(2 ** 21 * Math.sin(step * at)) * 256);

for (const [format, musicAt] of [
  [dsdFormat(), (frames, hertz) => dsdTone(frames, { hertz })],
  [pcmFormat(44100, 24), (frames, hertz) => wave(2 * frames, hertz / 14000)],
]) {
  test(`a later fade of ${format.kind} makes no WebAssembly memory, and owes nothing to the one before`, (t) => {
    const frames = fadeContextFrames(format);
    const [low, high] = [200, 3000].map((hertz) => musicAt(2 * frames, hertz));
    const fade = (music) => fadeOut(format, music.subarray(0, 2 * frames), music.subarray(2 * frames));
    const first = fade(low);
    const kept = first.slice();
    const instances = t.mock.method(WebAssembly, 'Instance');
    fade(high);
    assert.deepEqual([fade(low), first, instances.mock.callCount()], [kept, kept, 0]);
  });
}
