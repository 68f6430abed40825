import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { createStereoDopPacker } from '../../core/dsp/stereo-dop.ts';
import { randomBytes } from '../support/random.ts';
import { dsdOf } from '../support/test-dac.ts';

test('stereo DoP has whole markers and the same bits, however the stream is cut', async () => {
  const property = fc.property(
    fc.constantFrom(3, 4),
    fc.array(fc.nat(12_000), { minLength: 1, maxLength: 5 }),
    (width, cuts) => {
      const pack = createStereoDopPacker(width);
      const blocks = cuts.map((frames, seed) => randomBytes(4 * frames, seed));
      const bytes = Buffer.concat(blocks.map((dsd) => pack(dsd, new Uint8Array((dsd.length / 2) * width))));
      const { dsd, faults } = dsdOf({ bytes, channels: 2, format: width === 3 ? 'S24_3LE' : 'S32_LE' });
      assert.deepEqual([faults, dsd.equals(Buffer.concat(blocks))], [0, true]);
    },
  );
  await fc.assert(property, { seed: 5, numRuns: 60 });
});
