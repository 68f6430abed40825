import { rateFamily, type AudioFormat } from '../../audio.ts';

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
