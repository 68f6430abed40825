import { test } from 'node:test';
import * as fc from 'fast-check';
import { packSamples, unweaveBlocks, weaveBlocks } from '../../core/dsp/byte-layout.ts';
import { randomBytes } from '../support/random.ts';
import { assertSameBytes } from '../support/source-checks.ts';

const reversed = (byte) => [0, 1, 2, 3, 4, 5, 6, 7].reduce((out, bit) => (out << 1) | ((byte >> bit) & 1), 0);

test('blocks of any size are woven as a plain loop weaves them', async () => {
  const layouts = fc.record({
    channels: fc.constantFrom(1, 2, 2, 5, 6),
    blockBytes: fc.constantFrom(1, 17, 64, 4096),
    lsbFirst: fc.boolean(),
  });
  const check = (layout, frames) => {
    const { channels, blockBytes, lsbFirst } = layout;
    const dsd = randomBytes(frames * channels);
    const blocks = new Uint8Array(Math.ceil(frames / blockBytes) * blockBytes * channels);
    dsd.forEach((byte, i) => {
      const frame = Math.floor(i / channels);
      const block = Math.floor(frame / blockBytes) * channels + (i % channels);
      blocks[block * blockBytes + (frame % blockBytes)] = lsbFirst ? reversed(byte) : byte;
    });
    const woven = new Uint8Array(dsd.length);
    weaveBlocks(blocks, layout, woven);
    assertSameBytes(woven, dsd);
    if (blockBytes % 16 === 0) assertSameBytes(unweaveBlocks(dsd, layout), blocks);
  };
  await fc.assert(fc.property(layouts, fc.oneof(fc.nat(9000), fc.nat(80_000)), check), { seed: 1, numRuns: 120 });
});

test('samples are packed as Buffer packs them', () => {
  const samples = new Int32Array(randomBytes(4 * 8195).buffer);
  for (const bits of [4, 8, 12, 16, 20, 24, 31, 32]) {
    const width = Math.ceil(bits / 8);
    const expected = Buffer.alloc(samples.length * width);
    samples.forEach((sample, i) => expected.writeIntLE(sample >> (32 - bits), i * width, width));
    assertSameBytes(packSamples(samples, bits), expected);
  }
});
