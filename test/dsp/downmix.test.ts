import assert from 'node:assert/strict';
import { test } from 'node:test';
import { speakersOf } from '../../core/audio.ts';
import { createDownmix } from '../../core/dsp/downmix.ts';

const mix = (speakers, frame) => [...createDownmix(speakers).process(Float64Array.from(frame))];

test('full scale on every channel just reaches full scale', () => {
  for (let channels = 1; channels <= 8; channels++) {
    const sides = mix(speakersOf({ channels }), Array(channels).fill(1));
    assert.ok(sides.length === 2 && sides.every((level) => Math.abs(level - 1) < 1e-15), `${channels} channels`);
  }
});

test('5.1 keeps its sides apart, with centre and surrounds 3 dB down and no LFE', () => {
  const speakers = speakersOf({ channels: 6 });
  const shares = speakers.map((_, alone) =>
    mix(
      speakers,
      speakers.map((__, channel) => Number(channel === alone)),
    ),
  );
  assert.deepEqual(
    shares.map((sides) => sides.map((share) => (share / shares[0][0]).toFixed(2)).join(' ')),
    ['1.00 0.00', '0.00 1.00', '0.71 0.71', '0.00 0.00', '0.71 0.00', '0.00 0.71'],
  );
});
