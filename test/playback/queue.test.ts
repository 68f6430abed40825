import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { queueToSave, savedQueueSchema } from '../../core/app/session/saved-queue.ts';
import { Queue } from '../../core/playback/queue/queue.ts';
import { seededRandom } from '../support/random.ts';

/** Each letter is a library track, with its code for an id. */
const tracks = (names) => ({ refs: Int32Array.from(names, (name) => name.charCodeAt(0)), files: [] });
const nameOf = (queue, key) => (key === null ? undefined : String.fromCharCode(queue.trackOf(key)));
const order = (queue) =>
  queue
    .keys()
    .map((key) => nameOf(queue, key))
    .join('');
const keysOf = (queue, names) => queue.keys().filter((key) => names.includes(nameOf(queue, key)));

function queueOf(names, startIndex) {
  const queue = new Queue(seededRandom(4));
  queue.replace(tracks(names), { startIndex });
  return queue;
}

test('tracks are added after the current one or at the end, and moved', () => {
  const queue = queueOf('abc', 1);
  queue.insert(tracks('xy'), 'next');
  queue.insert(tracks('z'), 'last');
  assert.equal(order(queue), 'abxycz');
  queue.move(keysOf(queue, 'az'), keysOf(queue, 'y')[0]);
  assert.deepEqual([order(queue), queue.index], ['bxazyc', 0]);
});

test('when the current entry is removed, the next that stays takes its place', () => {
  const queue = queueOf('abcd', 1);
  queue.remove(keysOf(queue, 'bc'));
  assert.equal(nameOf(queue, queue.current), 'd');
  queue.remove(keysOf(queue, 'd'));
  assert.equal(queue.current, null);
});

test('repeat decides what follows the last track', () => {
  const queue = queueOf('ab', 1);
  const followers = ['off', 'all', 'one'].map((repeat) => {
    queue.setOrder({ repeat });
    return nameOf(queue, queue.follower(queue.current));
  });
  assert.deepEqual(followers, [undefined, 'a', 'b']);
});

test('shuffle keeps the current track, loses none, and can be undone', () => {
  const queue = queueOf('abcdefgh', 3);
  queue.setOrder({ shuffle: true });
  assert.equal(order(queue)[0], 'd');
  assert.notEqual(order(queue), 'dabcefgh');
  assert.equal(order(queue).split('').sort().join(''), 'abcdefgh');
  queue.setOrder({ shuffle: false });
  assert.deepEqual([order(queue), queue.index], ['abcdefgh', 3]);
});

test('a shuffle by album keeps each album whole and in order, the current one first', () => {
  const queue = queueOf('abcdefghi', 4);
  queue.setOrder({ shuffle: true, shuffleBy: 'album' }, [1, 1, 2, 3, 3, 3, 4, 5, 5]);
  assert.match(order(queue), /^def(ab|c|g|hi){4}$/);
  assert.notEqual(order(queue), 'defabcghi');
  assert.equal(nameOf(queue, queue.current), 'e');
});

test('a replacing, a clearing and a removal can each be undone, keys and all', () => {
  const acts = {
    replace: (queue) => queue.replace(tracks('xyz'), { shuffle: true }),
    clear: (queue) => queue.replace(tracks('')),
    remove: (queue) => queue.remove(keysOf(queue, 'ad')),
  };
  for (const [act, perform] of Object.entries(acts)) {
    const queue = queueOf('abc', 1);
    queue.insert(tracks('d'), 'next');
    const keys = queue.keys();
    perform(queue);
    assert.deepEqual([queue.undoable.act, queue.undoable.byHand], [act, true]);
    queue.undo();
    assert.deepEqual(
      [order(queue), queue.keys(), queue.index, queue.shuffle, queue.undoable],
      ['abdc', keys, 1, false, null],
    );
  }
});

test('after any edits, the keys are distinct and the saved queue gives both orders back', async () => {
  const file = (name) => ({ info: { ref: { path: name }, format: { rate: 1 }, tags: {} } });
  const some = (queue, at) => queue.keys(at % (queue.length + 1), 2);
  const edits = [
    (queue) => queue.insert(tracks('mn'), 'next'),
    (queue, at) =>
      queue.insert({ refs: Int32Array.of(-1, 7), files: [file(`f${at}`)] }, { beforeKey: some(queue, at)[0] }),
    (queue, at) => queue.remove(some(queue, at)),
    (queue, at) => queue.move(some(queue, at), some(queue, at * 7)[0] ?? null),
    (queue, at) => queue.setOrder({ shuffle: at % 2 === 0 }),
    (queue) => queue.replace(tracks('pqrs')),
    (queue) => queue.undo(),
  ];
  const steps = fc.array(fc.tuple(fc.constantFrom(...edits), fc.nat(50)), { maxLength: 12 });
  const property = fc.property(steps, (chosen) => {
    const queue = queueOf('abcdef', 2);
    for (const [edit, at] of chosen) edit(queue, at);
    assert.equal(new Set(queue.keys()).size, queue.length);
    assert.ok(queue.current === null || queue.index >= 0);
    const { refs, files, order: played } = savedQueueSchema.parse(JSON.parse(queueToSave(queue.contents, 1)));
    const listed = (list) => Array.from(list, (ref) => (ref < 0 ? files[-1 - ref] : ref));
    const held = () => queue.keys().map((key) => queue.trackOf(key));
    assert.deepEqual(listed(played?.map((place) => refs[place]) ?? refs), held());
    queue.setOrder({ shuffle: false });
    assert.deepEqual(listed(refs), held());
  });
  await fc.assert(property, { seed: 12, numRuns: 300 });
});

test('a shuffle that began with one track takes in the rest, and keeps their own order to go back to', () => {
  for (const first of 'aeh') {
    const queue = queueOf('');
    const key = queue.replace(tracks(first), { shuffle: true });
    queue.shuffleIn(tracks('abcdefgh').refs);
    assert.deepEqual([queue.current, order(queue)[0], queue.length], [key, first, 8]);
    queue.setOrder({ shuffle: false });
    assert.equal(order(queue), 'abcdefgh');
  }
});

test('a long shuffled queue is saved whole, whatever its length leaves over', () => {
  for (const length of [9216, 10_000, 10_001]) {
    const queue = new Queue(seededRandom(length));
    const refs = Int32Array.from({ length }, (_, at) => 1 + at * 70_001);
    queue.replace({ refs, files: [] }, { shuffle: true });
    const saved = savedQueueSchema.parse(JSON.parse(queueToSave(queue.contents, 1, 'é')));
    assert.deepEqual([saved.libraryId, saved.refs, saved.order], ['é', refs, queue.contents.order]);
  }
});
