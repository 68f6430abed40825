import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { watchForSurround } from '../../core/formats/disguised-surround.ts';
import { runOnebit } from '../support/cli.ts';
import { flacOf, pcmMusic } from '../support/collection.ts';
import { needsReferenceTools, runTool } from '../support/reference-tools.ts';
import { assertSameBytes } from '../support/source-checks.ts';
import { createStudio, onlyTake } from '../support/studio.ts';
import { needsTestDac, pcmOf, trimIdle } from '../support/test-dac.ts';

const CD = { kind: 'pcm', rate: 44100, channels: 2, bits: 16 };

function encoded(codec, muxer) {
  const input = ['-f', 'lavfi', '-i', 'sine=440:d=1', '-ac', '2'];
  return runTool('ffmpeg', '-v', 'error', ...input, '-c:a', codec, '-strict', '-2', '-f', muxer, '-');
}

/** The bits of a stream, `width` to a sample. */
function spread(bytes, width) {
  const bits = [...bytes].map((byte) => byte.toString(2).padStart(8, '0')).join('');
  const words = bits
    .match(new RegExp(`.{${2 * width}}`, 'g'))
    .flatMap((pair) => [pair.slice(0, width), pair.slice(width)]);
  return Int32Array.from(words, (word) => (parseInt(word, 2) << (32 - width)) >> (16 - width));
}

const bursts = (codec) => spread(encoded(codec, 'spdif').swap16(), 16);

function verdict(samples, blockLength) {
  const look = watchForSurround(CD);
  let coding;
  for (let at = 0; at < samples.length; at += blockLength) coding ??= look(samples.subarray(at, at + blockLength));
  return coding;
}

test(
  'each packing is named, after any silence, from any place, in blocks of any size',
  needsReferenceTools,
  async () => {
    const dts = encoded('dca', 'dts');
    const streams = fc.constantFrom(
      [spread(dts, 14), 'DTS'],
      [spread(dts, 16), 'DTS'],
      [bursts('dca'), 'DTS'],
      [bursts('ac3'), 'Dolby Digital'],
    );
    const lengths = fc.integer({ min: 1, max: 20000 });
    const check = ([stream, name], silent, skipped, blockLength) => {
      const samples = new Int32Array(silent + stream.length);
      samples.set(stream.subarray(skipped), silent);
      assert.equal(verdict(samples, blockLength), name);
    };
    await fc.assert(fc.property(streams, lengths, lengths, lengths, check), { seed: 1, numRuns: 40 });
  },
);

test('music, and full scale in opposite phase, are let through', () => {
  assert.equal(verdict(pcmMusic(44100, 16), 4096), undefined);
  const square = Int32Array.from({ length: 20000 }, (_, at) => ((at + (at >> 6)) % 2 ? -32767 : 32766) << 16);
  assert.equal(verdict(square, 4096), undefined);
});

test('none of a DTS CD reaches the DAC, and the queue goes on', needsTestDac, async () => {
  const { dac, env } = createStudio();
  const [dts, music] = [flacOf(spread(encoded('dca', 'dts'), 14), 44100, 16), pcmMusic(9001, 16)];
  const { code, stderr } = await runOnebit(['play', dts, flacOf(music, 44100, 16), '--device', 'dac_192k'], env);
  assert.equal(code, 1);
  assert.ok(stderr.includes(`${dts}: it holds DTS disguised as PCM`), stderr);
  assertSameBytes(trimIdle(pcmOf(onlyTake(dac, 'dac_192k')), 2, 0), music);
});
