import assert from 'node:assert/strict';
import { test } from 'node:test';
import { clickDb, dsdTone } from '../../support/click.ts';
import { EngineRig } from '../../support/engine-rig.ts';
import { markedDsd, matchingRun, withoutIdle } from '../../support/music.ts';
import { assertSameBytes } from '../../support/source-checks.ts';
import { dsdFormat, pcmFormat } from '../../support/targets.ts';
import { dsdOf, pcmOf, trimIdle } from '../../support/test-dac.ts';

const SECOND = 352800;

/** The DSD of the only take, which must have whole markers and never have run dry. */
async function finishedDsd(rig) {
  const [take, ...others] = await rig.finish();
  const { dsd, faults } = dsdOf(take);
  assert.deepEqual(
    { takes: 1 + others.length, faults, underruns: take.underruns },
    { takes: 1, faults: 0, underruns: 0 },
  );
  return dsd;
}

function cut(samples, lengths, channels = 2) {
  let at = 0;
  return lengths.map((frames) => samples.subarray(at, (at += frames * channels)));
}

test('tracks of odd lengths join with no byte lost or added', async () => {
  const lengths = [4097, 4098, 4099, 1, SECOND + 1, 3];
  const music = markedDsd(lengths.reduce((a, b) => a + b));
  const rig = new EngineRig();
  for (const track of cut(music, lengths)) rig.enqueue(track);
  assertSameBytes(trimIdle(await finishedDsd(rig), 2), music);
});

test('audio below 1000 Hz is refused by name, and the queue goes on', async () => {
  const music = markedDsd(4097);
  const rig = new EngineRig();
  rig.enqueue(new Int32Array(20), { format: pcmFormat(5) });
  rig.enqueue(music);
  assertSameBytes(trimIdle(await finishedDsd(rig), 2), music);
  assert.deepEqual(
    rig.events.filter(({ type }) => type === 'failed').map(({ message }) => message),
    ['track 1: audio below 1000 Hz cannot be played'],
  );
});

for (const encoding of ['s24', 's32']) {
  test(`with fades off, a starved reader gives marked silence and then the next byte, as ${encoding}`, async () => {
    const music = markedDsd(SECOND + 4097);
    const rig = new EngineRig({ encoding, fades: false });
    const [first, second] = cut(music, [4097, SECOND]);
    rig.enqueue(first);
    rig.enqueue(second, { stallAt: 200002, stallUntil: 3 });
    const dsd = await finishedDsd(rig);
    assertSameBytes(withoutIdle(dsd), music);
    assert.ok(trimIdle(dsd, 2).length > music.length + SECOND, 'the stall was heard');
  });
}

test('starvation fades out and in, as a pause does, and loses no byte', async () => {
  const [music, stallAt] = [dsdTone(SECOND), 200002];
  const rig = new EngineRig();
  rig.enqueue(music, { stallAt, stallUntil: 2 });
  const dsd = await finishedDsd(rig);
  const [start, end] = [dsd.indexOf(music.subarray(0, 4096)), dsd.lastIndexOf(music.subarray(-4096)) + 4096];
  const cutAt = matchingRun(dsd, start, music, 0) & ~1;
  assert.ok(cutAt > stallAt && end - start > music.length + SECOND, 'the stall was heard');
  assertSameBytes(dsd.subarray(end - (music.length - cutAt), end), music.subarray(cutAt));
  assert.ok(clickDb(dsd.subarray(start, end), dsdFormat()) < -100);
});

for (const volume of ['fixed', 'software']) {
  test(`a 3 s stall during DSD256 leaves no gap, with ${volume} volume`, async () => {
    const music = markedDsd(7 * 4 * SECOND);
    const rig = new EngineRig({ target: { maxRate: 768000, volume } });
    // The reader is some 4 s ahead, so it meets this frame before the clock reads 2.
    rig.enqueue(music, { format: dsdFormat(256), stallAt: 5.5 * 4 * SECOND, stallUntil: 5 });
    assertSameBytes(trimIdle(await finishedDsd(rig), 2), music);
  });
}

test('the lead-in lasts the lock time, once, and a lead-out follows', async () => {
  const music = markedDsd(SECOND);
  const rig = new EngineRig({ target: { lockSeconds: 1.5 } });
  for (const track of cut(music, [SECOND / 2, SECOND / 2])) rig.enqueue(track);
  const dsd = await finishedDsd(rig);
  assert.equal(dsd.indexOf(music), 1.5 * SECOND * 2);
  assert.ok(dsd.length - 1.5 * SECOND * 2 - music.length >= 0.25 * SECOND * 2);
});

for (const fades of [false, true]) {
  test(`across a pause ${fades ? 'with' : 'without'} fades, every byte is sent exactly once`, async () => {
    const music = markedDsd(2 * SECOND);
    const rig = new EngineRig({ fades });
    rig.enqueue(music);
    await rig.run(1);
    rig.pump.pause();
    const sent = Math.round(rig.events.at(-1).position.seconds * SECOND) * 2;
    await rig.run(2);
    rig.pump.run();
    const dsd = trimIdle(await finishedDsd(rig), 2);
    const rest = music.length - sent;
    assertSameBytes(dsd.subarray(0, sent), music.subarray(0, sent));
    assertSameBytes(dsd.subarray(-rest), music.subarray(sent));
    const inserted = withoutIdle(dsd.subarray(sent, -rest)).length;
    assert.ok(fades ? inserted > 0 && inserted < 0.2 * SECOND * 2 : inserted === 0);
  });
}

test('a seek lands on its byte within 300 ms', async () => {
  const music = markedDsd(6 * SECOND);
  const rig = new EngineRig();
  const token = rig.enqueue(music);
  await rig.run(1);
  const askedAt = rig.now;
  rig.drop([token]);
  rig.enqueue(music, { startSeconds: 5 });
  const landed = (await finishedDsd(rig)).indexOf(music.subarray(5 * SECOND * 2));
  assert.ok(landed > 0 && landed / 2 / SECOND - askedAt < 0.3, `heard after ${landed / 2 / SECOND - askedAt} s`);
});

test('a seek does not wait for a read that has stalled', async () => {
  const music = markedDsd(SECOND);
  const rig = new EngineRig();
  const token = rig.enqueue(music, { stallAt: 100, stallUntil: 1.6 });
  await rig.run(0.5);
  rig.drop([token]);
  rig.enqueue(music);
  const start = (await finishedDsd(rig)).indexOf(music) / 2 / SECOND;
  assert.ok(start > 0 && start < 1);
});

for (const crossfadeSeconds of [0, 0.4]) {
  test(`dropping a track that was read ahead leaves the one before whole, with ${crossfadeSeconds} s of crossfade`, async () => {
    const [playing, unwanted] = [1, 2].map((seed) => markedDsd(2 * SECOND, 2, seed));
    const rig = new EngineRig({ target: { crossfadeSeconds } });
    const kept = rig.enqueue(playing);
    const token = rig.enqueue(unwanted);
    await rig.run(0.8);
    rig.drop([token], kept);
    assertSameBytes(trimIdle(await finishedDsd(rig), 2), playing);
  });
}

test("a crossfade overlaps two tracks, and is the files' own bits on either side", async () => {
  const [first, second] = [1, 2].map((seed) => markedDsd(2 * SECOND, 2, seed));
  const rig = new EngineRig({ target: { crossfadeSeconds: 0.5 } });
  rig.enqueue(first);
  rig.enqueue(second);
  const dsd = trimIdle(await finishedDsd(rig), 2);
  assert.equal(dsd.length, 3.5 * SECOND * 2);
  assert.ok(matchingRun(dsd, 0, first, 0) >= 1.5 * SECOND * 2);
  assertSameBytes(dsd.subarray(2 * SECOND * 2), second.subarray(0.5 * SECOND * 2));
  const flags = rig.events.filter(({ type }) => type === 'heard').map(({ position }) => position.untouched);
  assert.deepEqual(
    flags.filter((flag, at) => flag !== flags[at - 1]),
    [true, false, true],
  );
});

test('an album that is converted as it plays equals the conversion of the uncut signal', async () => {
  const music = markedDsd(SECOND);
  const played = async (lengths) => {
    const rig = new EngineRig({ target: { rates: [48000] } });
    for (const track of cut(music, lengths)) rig.enqueue(track);
    return trimIdle(pcmOf((await rig.finish())[0]), 2, 0);
  };
  const whole = await played([SECOND]);
  assert.equal(whole.length, 48000 * 2);
  assertSameBytes(await played([4097, 100001, SECOND - 104098]), whole);
});

test('a change between PCM and DSD has silence of the right kind on both sides', async () => {
  const pcm = new Int32Array(20000).map((_, index) => (index + 1) << 16);
  const dsd = markedDsd(9001);
  const rig = new EngineRig();
  rig.enqueue(pcm, { format: pcmFormat() });
  rig.enqueue(dsd);
  const [first, second] = await rig.finish();
  assert.deepEqual([first.rate, second.rate, dsdOf(second).faults], [44100, 176400, 0]);
  assertSameBytes(trimIdle(pcmOf(first), 2, 0), pcm);
  assertSameBytes(trimIdle(dsdOf(second).dsd, 2), dsd);
  assert.ok(
    pcmOf(first)
      .subarray(-8000)
      .every((sample) => sample === 0),
  );
});

test('a sink that fails is closed, and the place that was heard is reported first', async () => {
  const rig = new EngineRig();
  rig.enqueue(markedDsd(3 * SECOND));
  await rig.run(1);
  rig.unplugged = true;
  await rig.run(0.1);
  const [heard, lost] = rig.events.filter(({ type }) => type === 'heard' || type === 'lost').slice(-2);
  assert.equal(lost.error.code, 'device-gone');
  const playedFrames = withoutIdle(dsdOf(rig.takes[0]).dsd).length / 2;
  assert.equal(Math.round(heard.position.seconds * SECOND), playedFrames);
});

for (const format of [dsdFormat(), pcmFormat()]) {
  test(`falls in volume and fades use their kernels again, so the output thread need not collect: ${format.kind}`, async (t) => {
    const rig = new EngineRig({ target: { volume: 'software' } });
    const music = format.kind === 'dsd' ? dsdTone(5 * SECOND) : new Int32Array(2 * 5 * format.rate).fill(1 << 28);
    const token = rig.enqueue(music, { format });
    await rig.run(0.6);
    const made = t.mock.method(WebAssembly, 'Instance');
    const madeByRound = [];
    for (let round = 1; round <= 4; round++) {
      const before = made.mock.callCount();
      // The decoder is not told, so all that it writes must be turned down.
      rig.pump.setLevel(token, -round);
      await rig.run(0.2);
      rig.pump.pause();
      await rig.run(0.1);
      rig.pump.run();
      await rig.run(0.1);
      madeByRound.push(made.mock.callCount() - before);
    }
    assert.deepEqual(madeByRound.slice(2), [0, 0]);
  });
}
