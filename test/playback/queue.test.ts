import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Queue } from '../../core/playback/queue.ts';
import { seededRandom } from '../support/random.ts';

const tracks = (names) => names.split('').map((name) => ({ info: { tags: {}, ref: { path: `/music/${name}.dsf` } } }));
const order = (queue) => queue.entries.map(({ title }) => title).join('');
const keysOf = (queue, names) => queue.entries.filter(({ title }) => names.includes(title)).map(({ key }) => key);

function queueOf(names, startIndex) {
  const queue = new Queue(seededRandom(4));
  queue.replace(tracks(names), startIndex);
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
  assert.equal(queue.current.title, 'd');
  queue.remove(keysOf(queue, 'd'));
  assert.equal(queue.current, null);
});

test('repeat decides what follows the last track', () => {
  const queue = queueOf('ab', 1);
  const followers = ['off', 'all', 'one'].map((repeat) => {
    queue.setOrder({ repeat });
    return queue.follower(queue.current)?.title;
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
