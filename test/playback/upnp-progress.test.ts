import assert from 'node:assert/strict';
import { test } from 'node:test';
import { rangeOf } from '../../core/output/upnp/media-server.ts';
import { Progress } from '../../core/playback/upnp/progress.ts';
import { seededRandom } from '../support/random.ts';

/** What gmediarender's log shows with a second of device buffer: its count is that of the file it is reading. */
const READS_FAR_AHEAD = { namesEarly: 2.9, countsEarly: 1.5, countEvery: 0.5, forgetsAtEnd: true };

/** Polls a renderer that names each file early, as gmediarender does, until it stops. */
function follow(lengths, habits, onPoll) {
  const { firstPoll = 0, pollSeconds = 0.3, silentOn = {} } = habits;
  const { namesEarly = 1.4, countsEarly = 0, countEvery = 1e-9, forgetsAtEnd = false } = habits;
  const files = lengths.map((seconds, index) => ({ url: `http://host/${index}.wav`, seconds }));
  const starts = lengths.map((_, index) => lengths.slice(0, index).reduce((sum, seconds) => sum + seconds, 0));
  const end = starts.at(-1) + lengths.at(-1);
  const indexAt = (time) => starts.findLastIndex((start) => start <= time);
  const progress = new Progress();
  let passed = 0;
  for (let now = firstPoll; ; now += pollSeconds) {
    const isOver = now >= end;
    const countedAt = now - (now % countEvery);
    const seconds = isOver ? 0 : Math.max(0, Math.floor(countedAt - starts[indexAt(countedAt + countsEarly)]));
    const uri = isOver && forgetsAtEnd ? '' : files[indexAt(now + namesEarly)].url;
    const report = { state: isOver ? 'STOPPED' : 'PLAYING', uri, seconds, ...silentOn };
    passed += progress.take(report, files.slice(passed), now);
    if (isOver) return { passed, isAtEnd: progress.isAtEndOf(files[passed]) };
    onPoll?.(starts[passed] + progress.secondsAt(now), now);
  }
}

test('the place is known to within a second, though the next file is named early', () => {
  const random = seededRandom(1);
  for (let round = 0; round < 50; round++) {
    const lengths = Array.from({ length: 4 }, () => 3 + 20 * random());
    const outcome = follow(lengths, {}, (believed, now) =>
      assert.ok(Math.abs(believed - now) < 1, `${believed}, ${now}`),
    );
    assert.deepEqual(outcome, { passed: 3, isAtEnd: true });
  }
});

test('a count that falls to 0 before the join, and stays there, neither moves the place nor repeats a track', () => {
  const random = seededRandom(3);
  for (let round = 0; round < 300; round++) {
    const longest = [3, 5, 20][round % 3];
    const lengths = Array.from({ length: 4 }, () => 2 + (longest - 2) * random());
    const outcome = follow(lengths, { ...READS_FAR_AHEAD, pollSeconds: 0.05 + 0.3 * random() }, (believed, now) =>
      assert.ok(Math.abs(believed - now) < 1, `${believed}, ${now} in ${lengths.join()}`),
    );
    assert.deepEqual(outcome, { passed: 3, isAtEnd: true }, lengths.join());
  }
});

test('a skip at the device is followed at once, and a stop just before a join does not lose the next track', () => {
  const files = [30, 30].map((seconds, index) => ({ url: `http://host/${index}.wav`, seconds }));
  const report = (state, index, seconds) => ({ state, uri: files[index]?.url ?? '', seconds });
  const [skipped, stopped] = [new Progress(), new Progress()];
  skipped.take(report('PLAYING', 0, 10), files, 10);
  assert.equal(skipped.take(report('PLAYING', 1, 0), files, 10.3), 1);
  stopped.take(report('PLAYING', 1, 28), files, 28);
  assert.equal(stopped.take(report('STOPPED', -1, 0), files, 28.3), 0);
});

test('a renderer that names no file, or gives no time, is followed by what it does say', () => {
  for (const silentOn of [{ uri: '' }, { seconds: undefined }, { uri: '', seconds: 0 }])
    assert.deepEqual(follow([10.2, 7.7, 31], { silentOn }), { passed: 2, isAtEnd: true });
});

test('a run of very short files is over when the renderer stops, so none is played twice', () => {
  const random = seededRandom(2);
  for (let round = 0; round < 200; round++) {
    const lengths = Array.from({ length: 5 }, () => 0.3 + 0.7 * random());
    assert.deepEqual(
      follow(lengths, { firstPoll: random(), pollSeconds: 0.05 }),
      { passed: 4, isAtEnd: true },
      lengths.join(),
    );
  }
});

test('ranges are read as HTTP defines them', () => {
  const ranges = [
    'bytes=0-',
    'bytes=10-19',
    'bytes=-5',
    'bytes=90-500',
    'bytes=100-',
    'bytes=9-3',
    'time=1-',
    undefined,
  ];
  assert.deepEqual(
    ranges.map((header) => Object.values(rangeOf(header, 100) ?? {}).join()),
    ['0,100,true', '10,20,true', '95,100,true', '90,100,true', '', '', '0,100,false', '0,100,false'],
  );
});
