import assert from 'node:assert/strict';
import { test } from 'node:test';
import { DopReceiver, DopSender } from '../../core/dsp/dop.ts';
import { randomBytes } from '../support/random.ts';

const hex = (words) => Array.from(words, (word) => (word >>> 8).toString(16).padStart(6, '0'));
const marked = (frames) => new DopSender(2).pack(randomBytes(frames * 4));

test('the older byte follows the marker, which alternates across calls', () => {
  const sender = new DopSender(2);
  assert.deepEqual(hex(sender.pack(Uint8Array.of(0x11, 0x21, 0x12, 0x22))), ['051112', '052122']);
  assert.deepEqual(hex(sender.pack(Uint8Array.of(0x13, 0x23, 0x14, 0x24))), ['fa1314', 'fa2324']);
});

test('over pairs, the lower channel holds the older 16 bits', () => {
  const dsd = Uint8Array.of(0x11, 0x21, 0x12, 0x22, 0x13, 0x23, 0x14, 0x24);
  const sender = new DopSender(2, true);
  assert.deepEqual(hex(sender.pack(dsd)), ['061112', '061314', '062122', '062324']);
  assert.equal(hex(sender.pack(dsd))[0], 'f91112');
});

test('half a frame is refused', () => {
  assert.throws(() => new DopSender(2).pack(new Uint8Array(6)), RangeError);
});

test('the receiver locks at the 32nd marked frame', () => {
  const words = marked(32);
  const receiver = new DopReceiver(2);
  assert.equal(receiver.receive(words.subarray(0, 62)).length, 0);
  assert.equal(receiver.locked, false);
  assert.deepEqual(receiver.receive(words.subarray(62)), randomBytes(128).subarray(124));
  assert.equal(receiver.locked, true);
});

for (const [fault, spoil] of Object.entries({
  'a marker missing on one channel': (words) => (words[81] &= 0xffffff),
  'a marker that repeats': (words) => words.copyWithin(80, 78, 80),
})) {
  test(`${fault} drops the lock`, () => {
    const words = marked(60);
    spoil(words);
    const receiver = new DopReceiver(2);
    assert.equal(receiver.receive(words).length, (40 - 31) * 4);
    assert.deepEqual([receiver.locked, receiver.drops], [false, 1]);
  });
}
