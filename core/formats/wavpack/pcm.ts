import { type Block, checkCrc, codedChannelsOf, FLAG, PART } from './block.ts';
import { fromLog, wordsOf } from './logarithms.ts';
import { HISTORY, storedWeight, undoPrediction, weigh } from './prediction.ts';
import { readResiduals } from './residuals.ts';
import { toFloats, toIntegers } from './widen.ts';

function undoMidSide(samples: Int32Array): void {
  for (let at = 0; at < samples.length; at += 2) {
    samples[at + 1] -= samples[at] >> 1;
    samples[at] += samples[at + 1];
  }
}

function shapingOf(block: Block, channel: number, channels: number): { error: number; weight: number; slope: number } {
  const part = block.parts.get(PART.shaping);
  if (part?.length === 2) {
    const error = fromLog(wordsOf(block.parts.get(PART.history)?.subarray(0, 4))[channel] ?? 0);
    return { error: block.version === 0x402 ? error : 0, weight: storedWeight(part[channel]) << 16, slope: 0 };
  }
  const values = wordsOf(part?.subarray(0, 12)).map(fromLog);
  return {
    error: values[2 * channel] ?? 0,
    weight: values[2 * channel + 1] ?? 0,
    slope: values[2 * channels + channel] ?? 0,
  };
}

/** The hybrid encoder fed its error back into the signal before coding it. This takes that out again. */
function undoNoiseShaping(block: Block, channel: number, channels: number, exact: Int32Array, lossy: Int32Array): void {
  const shaping = shapingOf(block, channel, channels);
  let { error, weight } = shaping;
  for (let at = channel; at < exact.length; at += channels) {
    weight = (weight + shaping.slope) | 0;
    let fedBack = -weigh(weight >> 16, error) | 0;
    const isRecursive = block.flags & FLAG.recursiveShaping && weight < 0;
    if (isRecursive && fedBack === error) fedBack -= Math.sign(fedBack);
    const recurs = isRecursive && weigh(weight >> 16, error) !== 0;
    error = (lossy[at] - exact[at] + (recurs ? fedBack : 0)) | 0;
    exact[at] -= fedBack;
  }
}

/** The block's coded channels, interleaved. `correction` is its twin from the .wvc file of a hybrid pair. */
export function decodePcm(lossy: Block, correction?: Block): Int32Array | Float64Array {
  const block = correction ? { ...correction, parts: new Map([...lossy.parts, ...correction.parts]) } : lossy;
  const channels = codedChannelsOf(block);
  const withHistory = new Int32Array(HISTORY + block.frames * channels);
  const samples = withHistory.subarray(HISTORY);
  const corrections = correction && new Int32Array(samples.length);
  readResiduals(block, channels, samples, corrections);
  undoPrediction(block, channels, withHistory, corrections);

  const exact = corrections?.map((difference, at) => samples[at] + difference);
  if (channels === 2 && block.flags & FLAG.midSide)
    for (const pairs of exact ? [samples, exact] : [samples]) undoMidSide(pairs);
  if (exact && block.flags & FLAG.shapedNoise)
    for (let channel = 0; channel < channels; channel++) undoNoiseShaping(block, channel, channels, exact, samples);

  const decoded = exact ?? samples;
  checkCrc(decoded, block.crc);
  return block.flags & FLAG.float
    ? toFloats(block, decoded)
    : toIntegers(block, decoded, !exact && (block.flags & FLAG.hybrid) !== 0);
}
