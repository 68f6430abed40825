import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { VirtualSink } from '../../core/output/virtual-dac.ts';
import { createWireEncoder } from '../../core/output/wire-encoder.ts';
import { WireReceiver } from '../../core/output/wire-receiver.ts';
import { randomBytes } from '../support/random.ts';

const STEREO = Uint8Array.of(0x10, 0x20, 0x11, 0x21, 0x12, 0x22, 0x13, 0x23);
const wireOf = (mode, channels, bits = mode === 'native' ? 1 : 24) => ({ mode, rate: 176400, channels, bits });
const encoded = (wire, encoding, samples) =>
  Buffer.from(createWireEncoder(wire, encoding).encode(samples)).toString('hex');

for (const [mode, encoding, expected] of [
  ['native', 'dsd-u8', '1020112112221323'],
  ['native', 'dsd-u16be', '1011202112132223'],
  ['native', 'dsd-u16le', '1110212013122322'],
  ['native', 'dsd-u32be', '1011121320212223'],
  ['native', 'dsd-u32le', '1312111023222120'],
  ['dop', 's24', '1110052120051312fa2322fa'],
  ['dop', 's32', '0011100500212005001312fa002322fa'],
]) {
  test(`${mode} as ${encoding} has the memory order that ALSA defines`, () => {
    assert.equal(encoded(wireOf(mode, 2), encoding, STEREO), expected);
  });
}

test('PCM keeps its top bits', () => {
  const samples = Int32Array.of(0x12345600, -0x100);
  assert.equal(encoded(wireOf('pcm', 2), 's24', samples), '563412ffffff');
  assert.equal(encoded(wireOf('pcm', 2, 16), 's16', Int32Array.of(0x12340000, -0x10000)), '3412ffff');
});

test('an encoding that would cut DoP, or take PCM for DSD, is refused', () => {
  assert.throws(() => createWireEncoder(wireOf('dop', 2), 's16'), RangeError);
  assert.throws(() => createWireEncoder(wireOf('pcm', 2), 'dsd-u32be'), RangeError);
});

test('the receiver gets back any DSD, however it is cut into blocks', async () => {
  const link = fc.constantFrom(
    ['dop', 's24'],
    ['dop', 's32'],
    ['dop-pair', 's24'],
    ['native', 'dsd-u16le'],
    ['native', 'dsd-u32be'],
  );
  const blocks = fc.array(fc.integer({ min: 1, max: 50 }), { minLength: 1, maxLength: 8 });
  const property = fc.property(link, fc.integer({ min: 1, max: 6 }), blocks, ([mode, encoding], channels, sizes) => {
    const wire = wireOf(mode, mode === 'dop-pair' ? 2 * channels : channels);
    const encoder = createWireEncoder(wire, encoding);
    const receiver = new WireReceiver(wire, encoding);
    receiver.receive(encoder.encode(new Uint8Array(31 * encoder.span * channels).fill(0x69)));
    for (const size of sizes) {
      const dsd = randomBytes(size * encoder.span * channels, size);
      const { format, samples } = receiver.receive(encoder.encode(dsd));
      assert.deepEqual([format.kind, format.channels, samples], ['dsd', channels, dsd]);
    }
  });
  await fc.assert(property, { seed: 1 });
});

test('the Virtual DAC consumes frames by the clock, and counts running dry', () => {
  let now = 5;
  const sink = new VirtualSink({ mode: 'pcm', rate: 1000, channels: 2, bits: 24 }, 0.5, () => now);
  sink.write(new Uint8Array(sink.writable() * 6));
  now += 0.125;
  assert.deepEqual([sink.queued(), sink.writable(), sink.underruns], [375, 125, 0]);
  now += 1;
  assert.deepEqual([sink.queued(), sink.underruns], [0, 1]);
});
