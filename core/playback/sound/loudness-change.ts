import { COMMON_SHARE, CURVE_HERTZ, STEPS_PER_THIRD } from '../../dsp/convolution/filter.ts';
import type { EqBand } from '../../dsp/effects.ts';
import { analogueBand, analogueGain } from '../../dsp/tone/analogue.ts';
import { crossfeedPower } from '../../dsp/tone/crossfeed.ts';
import type { Tone } from './tone.ts';

/** The weighting of ITU-R BS.1770. */
const K_WEIGHTING: EqBand[] = [
  { type: 'high-shelf', frequency: 1500, q: Math.SQRT1_2, gainDb: 4 },
  { type: 'high-pass', frequency: 38, q: 0.5, gainDb: 0 },
];

function powerAt(bands: EqBand[], hertz: number): number {
  return bands.reduce((power, band) => power * analogueGain(analogueBand(band), hertz / band.frequency) ** 2, 1);
}

/** How much louder, in LU, a tone makes pink noise on the front pair, before any headroom. */
export function loudnessChangeDb({ bands, channels, crossfeed, filters }: Tone): number {
  let [before, after] = [0, 0];
  CURVE_HERTZ.forEach((hertz, step) => {
    const weight = powerAt(K_WEIGHTING, hertz);
    const sides = [channels.FL, channels.FR].map((own) =>
      own ? 10 ** (own.gainDb / 10) * powerAt(own.bands, hertz) : 1,
    );
    const filtersDb = filters.reduce((sum, { thirdsDb }) => sum + thirdsDb[Math.round(step / STEPS_PER_THIRD)], 0);
    const fed = crossfeed ? crossfeedPower(crossfeed, hertz, COMMON_SHARE) : 1;
    before += weight;
    after += (weight * powerAt(bands, hertz) * 10 ** (filtersDb / 10) * fed * (sides[0] + sides[1])) / 2;
  });
  return 10 * Math.log10(after / before);
}
