import assert from 'node:assert/strict';
import { test } from 'node:test';
import { BufferedSink } from '../../core/output/native/buffered-sink.ts';

/** A full sink on a virtual clock, above a device whose room the test sets. */
function fullSink(t) {
  const world = { now: 0, room: 100, releases: 0 };
  t.mock.method(performance, 'now', () => world.now);
  const buffer = {
    encoding: 's16',
    frames: 100,
    room: () => world.room,
    put: (_, frames) => ((world.room -= frames), false),
    release: async () => assert.fail(`release ${++world.releases} fails`),
  };
  const wire = { mode: 'pcm', rate: 44100, channels: 2, bits: 16 };
  const sink = new BufferedSink({ name: 'DAC', link: 'direct' }, wire, buffer, { proved: [], assumed: [] });
  sink.write(new Uint8Array(400));
  const poll = (times) => Array.from({ length: times }, () => ((world.now += 30), sink.writable()));
  return { sink, world, poll };
}

test('a handle that goes stale without an error is reported as gone after 3 s', (t) => {
  const { poll } = fullSink(t);
  poll(99);
  assert.throws(() => poll(2), { code: 'device-gone', message: 'DAC: it has stopped taking audio' });
});

test('a device that plays on after the computer has slept is not taken for gone', (t) => {
  const { sink, world, poll } = fullSink(t);
  world.now += 3_600_000;
  poll(5);
  world.room = 40;
  poll(50);
  assert.equal(sink.queued(), 60);
});

test('a write that would block or split a frame is refused', (t) => {
  const { sink, world } = fullSink(t);
  world.room = 2;
  assert.throws(() => sink.write(new Uint8Array(12)), RangeError);
  assert.throws(() => sink.write(new Uint8Array(6)), RangeError);
  assert.equal(world.room, 2);
});

test('closing never fails, releases once, and ends all use of the handle', async (t) => {
  const { sink, world } = fullSink(t);
  await Promise.all([sink.close(), sink.close()]);
  assert.equal(world.releases, 1);
  assert.throws(() => sink.writable(), { code: 'device-gone' });
});
