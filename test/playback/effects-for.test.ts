import assert from 'node:assert/strict';
import { test } from 'node:test';
import { effectsFor } from '../../core/playback/effects-for.ts';
import { dsdFormat, pcmFormat, targetFor } from '../support/targets.ts';

function gain(changes, replayGain, { format = pcmFormat(), measured = null } = {}) {
  return Number(
    effectsFor(
      { format, tags: { replayGain } },
      targetFor(changes).profile,
      () => measured ?? undefined,
    ).gainDb.toFixed(1),
  );
}

test('by default nothing is done, whatever the tags and the stored volume say', () => {
  const eqBands = [{ type: 'peak', frequency: 100, q: 1, gainDb: 3 }];
  const info = { format: dsdFormat(), tags: { replayGain: { trackDb: -7 } } };
  assert.deepEqual(effectsFor(info, targetFor({ volumeDb: -20, eqBands }).profile), { gainDb: 0, bands: [] });
});

test('volume, ReplayGain and headroom add up', () => {
  const eq = { eqEnabled: true, eqBands: [{ type: 'peak', frequency: 1000, q: 1, gainDb: 6 }] };
  assert.equal(
    gain({ volume: 'software', volumeDb: -10, replayGain: 'album', ...eq }, { trackDb: -7, albumDb: -5 }),
    -21,
  );
  assert.equal(gain({ replayGain: 'track' }, { trackDb: -7, albumDb: -5 }), -7);
  assert.equal(gain({ replayGain: 'album' }, { trackDb: -7 }), -7);
});

test('a boost stops at the peak, which for DSD is 50% modulation', () => {
  const tags = { trackDb: 9, trackPeak: 0.4 };
  assert.equal(gain({ replayGain: 'track' }, tags), 8);
  assert.equal(gain({ replayGain: 'track' }, tags, { format: dsdFormat() }), 1.9);
  assert.equal(gain({ replayGain: 'track' }, { trackDb: 9 }), 0);
});

test('an untagged track uses its measured loudness', () => {
  assert.equal(gain({ replayGain: 'track' }, undefined, { measured: { loudnessLufs: -10, peak: 1 } }), -8);
});
