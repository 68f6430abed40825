// Residuals become samples through a chain of one-tap adaptive predictors. A predictor's term says what it
// predicts from: 1 to 8, that many frames back; 17 and 18, a line through the last two; below 0, the other channel.
import { type Block, DamagedBlock, FLAG, PART } from './block.ts';
import { fromLog, wordsOf } from './logarithms.ts';

/** The array has room for this many samples before the block's first. */
export const HISTORY = 16;
const MOST_TERMS = 16;
const [FULL_SLOPE, HALF_SLOPE] = [17, 18];
const [LEFT_FIRST, RIGHT_FIRST, CROSSED] = [-1, -2, -3];

interface Predictor {
  term: number;
  step: number;
  weights: number[];
  history: Int32Array;
}

/** A weight of 1024 is one. The sample is split so that neither product overflows. */
export function weigh(weight: number, sample: number): number {
  return ((Math.imul(weight, sample >> 10) | 0) + ((Math.imul(weight, sample & 1023) + 512) >> 10)) | 0;
}

export function storedWeight(byte: number): number {
  const weight = (byte << 24) >> 21;
  return weight > 0 ? weight + ((weight + 64) >> 7) : weight;
}

/** A weight grows while the residual has the sign of what it weighs. */
function nudge(step: number, source: number, residual: number): number {
  return source === 0 || residual === 0 ? 0 : Math.imul(step, ((source ^ residual) >> 31) | 1);
}

function historyOf(term: number, channels: number, stored: number[]): Int32Array {
  const history = new Int32Array(HISTORY);
  if (term < 0) history.set(stored.splice(0, 2).reverse(), HISTORY - 2);
  else if (term < FULL_SLOPE) history.set(stored.splice(0, term * channels), HISTORY - term * channels);
  else
    for (let channel = 0; channel < channels; channel++)
      for (const back of [1, 2]) history[HISTORY - back * channels + channel] = stored.shift() ?? 0;
  return history;
}

/** In the order in which they apply, which is the reverse of the stored one. */
function predictorsOf(block: Block, channels: number): Predictor[] {
  const terms = [...(block.parts.get(PART.terms) ?? []).values()];
  const weights = block.parts.get(PART.weights) ?? [];
  const stored = wordsOf(block.parts.get(PART.history)?.subarray(0, 4 * HISTORY * MOST_TERMS)).map(fromLog);
  if (block.version === 0x402 && block.flags & FLAG.hybrid) stored.splice(0, channels);
  const predictors = terms.map((byte, index) => {
    const term = (byte & 31) - 5;
    const isKnown = (term >= 1 && term <= 8) || term === FULL_SLOPE || term === HALF_SLOPE;
    if (index >= MOST_TERMS || !(isKnown || (term < 0 && term >= CROSSED && channels === 2)))
      throw new DamagedBlock('a WavPack block names an unknown predictor');
    const own = [0, 1].map((channel) => storedWeight(weights[index * channels + channel] ?? 0));
    return { term, step: byte >> 5, weights: own, history: historyOf(term, channels, stored) };
  });
  return predictors.reverse();
}

function predictFromOwnPast(samples: Int32Array, channel: number, channels: number, predictor: Predictor): void {
  const { term, step } = predictor;
  const back = term < FULL_SLOPE ? term * channels : channels;
  const slopeShift = term - FULL_SLOPE;
  let weight = predictor.weights[channel];
  for (let at = HISTORY + channel; at < samples.length; at += channels) {
    let source = samples[at - back];
    if (slopeShift >= 0) source = (source + ((source - samples[at - 2 * back]) >> slopeShift)) | 0;
    const residual = samples[at];
    samples[at] = residual + weigh(weight, source);
    weight = (weight + nudge(step, source, residual)) | 0;
  }
}

/** Where one side is predicted from the other's same frame, that side's correction carries over too. */
function predictAcross(samples: Int32Array, { term, step, weights }: Predictor, corrections?: Int32Array): void {
  const first = term === RIGHT_FIRST ? 1 : 0;
  const leftBack = term === RIGHT_FIRST ? -1 : 1;
  const rightBack = term === LEFT_FIRST ? 1 : 3;
  for (let turn = HISTORY; turn < samples.length; turn++) {
    const at = turn ^ first;
    const side = at & 1;
    const from = at - (side ? rightBack : leftBack);
    const source = samples[from];
    const residual = samples[at];
    const prediction = weigh(weights[side], source);
    samples[at] = residual + prediction;
    if (corrections && from === (at ^ 1))
      corrections[at - HISTORY] += weigh(weights[side], source + corrections[from - HISTORY]) - prediction;
    weights[side] = Math.max(-1024, Math.min(1024, weights[side] + nudge(step, source, residual)));
  }
}

/** Works in place on the residuals that follow the first HISTORY entries. */
export function undoPrediction(block: Block, channels: number, samples: Int32Array, corrections?: Int32Array): void {
  for (const predictor of predictorsOf(block, channels)) {
    samples.set(predictor.history);
    if (predictor.term < 0)
      predictAcross(samples, predictor, block.flags & FLAG.crossCorrected ? corrections : undefined);
    else for (let channel = 0; channel < channels; channel++) predictFromOwnPast(samples, channel, channels, predictor);
  }
}
