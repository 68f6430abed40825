import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { Ring } from '../../../core/playback/engine/ring.ts';
import { randomBytes } from '../../support/random.ts';

test('records come out as they went in, around the end of the ring and past 4 GiB', async () => {
  const property = fc.property(
    fc.array(fc.integer({ min: 0, max: 900 }), { maxLength: 60 }),
    fc.constantFrom(0, 2 ** 31 - 2048, -2048),
    (sizes, offset) => {
      const { memory } = Ring.create(4096);
      new Int32Array(memory, 0, 2).fill(offset);
      const [writer, reader] = [new Ring(memory), new Ring(memory)];
      for (const [token, size] of sizes.entries()) {
        const record = {
          kind: 'audio',
          token,
          seconds: size / 7,
          gainDb: -size / 3,
          untouched: size % 2 === 0,
          bytes: randomBytes(size, token),
        };
        writer.write(record);
        const [held, ...others] = reader.takeNew();
        assert.deepEqual([{ ...held, endOffset: 0 }, others], [{ ...record, endOffset: 0 }, []]);
        reader.release(held);
        assert.equal(writer.usedBytes, 0);
      }
    },
  );
  await fc.assert(property, { seed: 3 });
});

test('a record that is held is never overwritten', () => {
  const ring = Ring.create(1024);
  const record = { kind: 'audio', token: 1, seconds: 0, untouched: true, bytes: new Uint8Array(600) };
  ring.write(record);
  ring.takeNew();
  assert.throws(() => ring.write(record), RangeError);
});
