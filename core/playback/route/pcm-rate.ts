import { rateFamily, type AudioFormat } from '../../audio.ts';
import type { SoundProfile } from '../../output/sound-profile.ts';

/** Above this, DSD holds only its modulator's noise. */
const HIGHEST_USEFUL_RATE = 384_000;
const DOUBLE_RATE = 88_200;

/** The highest of `rates`, or a high one in the source's family, which needs only whole-number steps. */
function highest(rates: number[], source: AudioFormat): number {
  const related = rates.findLast((rate) => rateFamily(rate) === rateFamily(source.rate));
  const top = rates[rates.length - 1];
  return related !== undefined && (related >= DOUBLE_RATE || top < DOUBLE_RATE) && related >= 44_100 ? related : top;
}

/** The best of a device's `rates`, which ascend, for a source that goes to it as PCM. */
export function choosePcmRate(source: AudioFormat, rates: number[]): number {
  if (source.kind === 'dsd') {
    const useful = rates.filter((rate) => rate <= HIGHEST_USEFUL_RATE);
    return useful.length > 0 ? highest(useful, source) : rates[0];
  }
  const enough = rates.filter((rate) => rate >= source.rate);
  return enough.find((rate) => rateFamily(rate) === rateFamily(source.rate)) ?? enough[0] ?? highest(rates, source);
}

/** The rate to which PCM is raised: the one asked for, or else the best below it. Undefined if that is no rise. */
export function chooseUpsampledRate(
  source: AudioFormat,
  rates: number[],
  upsample: SoundProfile['upsample'],
): number | undefined {
  if (upsample === 'off' || source.kind === 'dsd') return undefined;
  const higher = rates.filter((rate) => rate > source.rate && (upsample === 'max' || rate <= upsample));
  if (higher.length === 0) return undefined;
  if (upsample !== 'max' && higher.includes(upsample)) return upsample;
  return highest(higher, source);
}
