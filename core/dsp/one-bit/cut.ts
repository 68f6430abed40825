/**
 * Joins two one-bit streams that carry the same music. At each byte it looks up the 16-bit patterns that would bring the
 * first three running sums of their difference to exactly zero, and of all those it takes the one that leaves the least
 * in the audio band.
 */
import { cacheDesigns } from '../filters/design-cache.ts';
import { ramp } from '../ramp.ts';
import { BAND_EDGE } from './noise-shaper.ts';
import { BYTE_SUMS } from './running-sums.ts';

/** The frames in which a cut is sought. They are the same at every rate, so the click falls as the rate rises. */
export const CUT_FRAMES = 1024;
/** The probes must forget that the difference began abruptly. */
const TAPER_FRAMES = 96;
const FIRST_CUT = 160;

/** Damped resonators that listen to the difference, at these shares of the band. Their ringing is the click. */
const PROBES = [0.95, 0.7, 0.35];
const PROBE_DAMPING = BAND_EDGE / 8;
const PROBE_VALUES = 2 * PROBES.length;

const PATTERNS = 1 << 16;
const [FIRST_SUMS, SECOND_SUMS, THIRD_SUMS] = BYTE_SUMS;

/** The sums of a 16-bit pattern are at most 16, 120 and 560. */
function keyOf(first: number, second: number, third: number): number {
  const possible = first >= 0 && first <= 16 && second >= 0 && second <= 120 && third >= 0 && third <= 560;
  return possible ? first + 17 * (second + 121 * third) : -1;
}

/** The key of the sums that result from these, two bytes later. */
function keyAfter(first: number, second: number, third: number, older: number, newer: number): number {
  const middleFirst = first + FIRST_SUMS[older];
  const middleSecond = second + 8 * first + SECOND_SUMS[older];
  const middleThird = third + 8 * second + 28 * first + THIRD_SUMS[older];
  return keyOf(
    middleFirst + FIRST_SUMS[newer],
    middleSecond + 8 * middleFirst + SECOND_SUMS[newer],
    middleThird + 8 * middleSecond + 28 * middleFirst + THIRD_SUMS[newer],
  );
}

const tables = cacheDesigns(() => {
  // A chained hash table of all patterns by their keys.
  const keys = new Int32Array(PATTERNS);
  const heads = new Int32Array(PATTERNS).fill(-1);
  const links = new Int32Array(PATTERNS);
  for (let pattern = 0; pattern < PATTERNS; pattern++) {
    const key = (keys[pattern] = keyAfter(0, 0, 0, pattern >> 8, pattern & 255));
    links[pattern] = heads[key % PATTERNS];
    heads[key % PATTERNS] = pattern;
  }

  // For each probe, as real and imaginary parts: its answer to each byte, and its turn in the time of one.
  const answers = new Float64Array(256 * PROBE_VALUES);
  const turns = new Float64Array(PROBE_VALUES);
  for (let value = 0; value < PROBE_VALUES; value++) {
    const wave = value % 2 === 0 ? Math.cos : Math.sin;
    const ringing = (age: number): number =>
      Math.exp(-PROBE_DAMPING * age) * wave(PROBES[value >> 1] * BAND_EDGE * age);
    turns[value] = ringing(8);
    for (let age = 0; age < 8; age++) {
      const answer = ringing(age);
      for (let byte = 0; byte < 256; byte++) if (byte & (1 << age)) answers[byte * PROBE_VALUES + value] += answer;
    }
  }
  return { keys, heads, links, answers, turns };
});

/**
 * Rewrites one channel of `joined`, which holds the second stream, so that it begins as `first`. `sums` are those of the
 * first stream less the second where the window begins, with bits taken as 0 and 1.
 */
export function cut(first: Uint8Array, joined: Uint8Array, channel: number, channels: number, sums: number[]): void {
  const { keys, heads, links, answers, turns } = tables();
  const heard = new Float64Array(PROBE_VALUES);
  const tried = new Float64Array(PROBE_VALUES);

  /** Moves the probes on by a byte that is `sent` in place of `own`, and gives their energy. */
  function listen(from: Float64Array, to: Float64Array, sent: number, own: number, weight: number): number {
    let energy = 0;
    for (let i = 0, a = sent * PROBE_VALUES, b = own * PROBE_VALUES; i < PROBE_VALUES; i += 2, a += 2, b += 2) {
      const real = from[i] * turns[i] - from[i + 1] * turns[i + 1] + weight * (answers[a] - answers[b]);
      const imaginary = from[i] * turns[i + 1] + from[i + 1] * turns[i] + weight * (answers[a + 1] - answers[b + 1]);
      to[i] = real;
      to[i + 1] = imaginary;
      energy += real * real + imaginary * imaginary;
    }
    return energy;
  }

  let [firstSum, secondSum, thirdSum] = sums;
  const best = { energy: Infinity, at: 0, pattern: 0 };
  function consider(at: number, pattern: number): void {
    listen(heard, tried, pattern >> 8, joined[at], 1);
    const energy = listen(tried, tried, pattern & 255, joined[at + channels], 1);
    if (energy < best.energy) Object.assign(best, { energy, at, pattern });
  }

  for (let frame = 0, at = channel; at + channels < joined.length; frame++, at += channels) {
    const own = joined[at];
    if (frame >= FIRST_CUT) {
      const key = keyAfter(-firstSum, -secondSum, -thirdSum, own, joined[at + channels]);
      for (let pattern = key < 0 ? -1 : heads[key % PATTERNS]; pattern >= 0; pattern = links[pattern]) {
        if (keys[pattern] === key) consider(at, pattern);
      }
      // An overloaded or damaged stream may fit no pattern. The best plain cut is then all that there is.
      consider(at, (own << 8) | joined[at + channels]);
    }
    const sent = first[at];
    listen(heard, heard, sent, own, ramp(frame / TAPER_FRAMES));
    thirdSum += 8 * secondSum + 28 * firstSum + THIRD_SUMS[sent] - THIRD_SUMS[own];
    secondSum += 8 * firstSum + SECOND_SUMS[sent] - SECOND_SUMS[own];
    firstSum += FIRST_SUMS[sent] - FIRST_SUMS[own];
  }

  for (let at = channel; at < best.at; at += channels) joined[at] = first[at];
  joined[best.at] = best.pattern >> 8;
  joined[best.at + channels] = best.pattern & 255;
}
