import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { collection, dopFlacOf, flacOf, imageOf, pcmMusic } from '../support/collection.ts';
import { dsdMusic } from '../support/dsd-music.ts';
import { markedDsd, writeDsf } from '../support/music.ts';
import { assertSameBytes } from '../support/source-checks.ts';
import { createStudio, onlyTake, soundDsd } from '../support/studio.ts';
import { needsTestDac, pcmOf, trimIdle } from '../support/test-dac.ts';

function soundPcm(take) {
  const samples = pcmOf(take);
  assert.ok(
    take.end === 'stop' && [samples.subarray(0, 2000), samples.subarray(-2000)].every((edge) => !edge.some(Boolean)),
  );
  return trimIdle(samples, 2, 0);
}

describe('every format at the DAC', { ...needsTestDac, concurrency: 2 }, () => {
  test('a queue of PCM and DSD in turn is exact, each at its own rate between its own silence', async () => {
    const { dac, onebit } = createStudio();
    const [cd, studio] = [pcmMusic(9001, 16), pcmMusic(30001, 24)];
    const [first, second] = [markedDsd(9001), markedDsd(9002, 2, 2)];
    await onebit(
      'play',
      flacOf(cd, 44100, 16),
      writeDsf(first),
      flacOf(studio, 192000, 24),
      writeDsf(second),
      '--device',
      'dac_192k',
      '--dsd',
      'dop',
    );
    const takes = dac.takes('dac_192k');
    assert.deepEqual(
      takes.map(({ rate }) => rate),
      [44100, 176400, 192000, 176400],
    );
    assertSameBytes(soundPcm(takes[0]), cd);
    assertSameBytes(trimIdle(soundDsd(takes[1]), 2), first);
    assertSameBytes(soundPcm(takes[2]), studio);
    assertSameBytes(trimIdle(soundDsd(takes[3]), 2), second);
  });

  test('PCM at the rate of DoP gets a stream of its own', async () => {
    const { dac, onebit } = createStudio();
    const [dsd, pcm] = [markedDsd(9001), pcmMusic(9001, 24)];
    await onebit('play', writeDsf(dsd), flacOf(pcm, 176400, 24), '--device', 'dac_384k', '--dsd', 'dop');
    const [first, second] = dac.takes('dac_384k');
    assertSameBytes(trimIdle(soundDsd(first), 2), dsd);
    assertSameBytes(soundPcm(second), pcm);
  });

  test('DSF, DST, WavPack, DoP in FLAC and an image play as one gapless stream', async () => {
    const { dac, onebit } = createStudio();
    const files = collection(1).filter(({ perSecond }) => perSecond === 2 * 352800);
    assert.equal(files.length, 5);
    await onebit('play', ...files.map(({ path }) => path), '--device', 'dac_192k', '--dsd', 'dop');
    assert.ok(soundDsd(onlyTake(dac, 'dac_192k')).includes(Buffer.concat(files.flatMap(({ tracks }) => tracks))));
  });

  test("a DST image's album plays with no gap", async () => {
    const { dac, onebit } = createStudio();
    const music = dsdMusic(30 * 4704);
    await onebit('play', imageOf(music, [7, 12, 11], true), '--device', 'dac_192k', '--dsd', 'dop');
    assert.ok(soundDsd(onlyTake(dac, 'dac_192k')).includes(music));
  });

  test('DoP inside FLAC is untouched by a volume that is fixed', async () => {
    const { dac, onebit } = createStudio();
    const music = markedDsd(20000);
    await onebit('play', dopFlacOf(music), '--device', 'dac_192k', '--dsd', 'dop', '--volume', '-0.09');
    assertSameBytes(trimIdle(soundDsd(onlyTake(dac, 'dac_192k')), 2), music);
  });
});
