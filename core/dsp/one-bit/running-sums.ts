/**
 * The first three running sums of the difference between two streams decide whether a cut between them clicks. Between
 * two one-bit streams they move in steps of 2, so they can be made exactly zero only if they are even to begin with.
 * A remodulated stream's are not, until they are aligned here.
 */
import type { LoopState } from './loop.ts';

/** The three sums of silence less the idle pattern, at the edge of a byte. Each has a mean of zero. */
export const IDLE_SUMS: readonly number[] = [0, 0, -1];

/** What is left when the nearest even number is taken away. */
export function oddPart(sum: number): number {
  return sum - 2 * Math.round(sum / 2);
}

/** The three sums of each byte's bits, taken as 0 and 1, from a start at zero. */
export const BYTE_SUMS: Int32Array[] = [0, 1, 2].map((sum) =>
  Int32Array.from({ length: 256 }, (_, byte) => {
    let total = 0;
    for (let age = 0; age < 8; age++) if (byte & (1 << age)) total += [1, age, (age * (age - 1)) / 2][sum];
    return total;
  }),
);

/**
 * Carries the sums over one channel of `signal`, drawn as the loop draws it, less `bits`. Without `bits` the result
 * holds for any bits at all but for an even number, since any byte adds an even number to each sum.
 */
export function sumsAfter(
  { sums, lastInput }: LoopState,
  signal: Float64Array,
  channel: number,
  channels: number,
  bits?: Uint8Array,
): number[] {
  let [first, second, third] = sums;
  let from = lastInput;
  for (let at = channel; at < signal.length; at += channels) {
    const to = signal[at];
    third += 8 * second + 28 * first + 47.25 * from + 8.75 * to;
    second += 8 * first + 21 * from + 7 * to;
    first += 4.5 * from + 3.5 * to;
    from = to;
    if (bits) {
      first -= 2 * BYTE_SUMS[0][bits[at]] - 8;
      second -= 2 * BYTE_SUMS[1][bits[at]] - 28;
      third -= 2 * BYTE_SUMS[2][bits[at]] - 56;
    } else if (Math.abs(third) > 1e4) {
      // Small sums keep their precision.
      first = oddPart(first);
      second = oddPart(second);
      third = oddPart(third);
    }
  }
  return [first, second, third];
}

/** A smooth hump with an area of 1, which ends early enough for its second difference to end within `frames` too. */
function smoothHump(frames: number): { hump: Float64Array; age: number; spread: number } {
  const length = frames - 3;
  const hump = new Float64Array(frames);
  let area = 0;
  let moment = 0;
  for (let i = 0; i < length; i++) {
    const arch = (i / length) * (1 - i / length);
    hump[i] = arch * arch * arch;
    area += hump[i];
    moment += hump[i] * (i - length / 2) ** 2;
  }
  for (let i = 0; i < length; i++) hump[i] /= 8 * area;
  // In bits: how long before the end its centre lies, and its variance, with the 10.5 of the loop's straight lines.
  return { hump, age: 8 * (frames - 1 - length / 2) - 1, spread: (64 * moment) / area + 10.5 };
}

/**
 * Adds to `signal` the slow offset, of at most one bit's area, after which the loop's sums differ from `wanted` only by
 * even numbers. Both lists have an entry for each channel. A hump mends the first sum, its slope the second, and its
 * curvature the third; none disturbs the sums before its own.
 */
export function align(signal: Float64Array, states: LoopState[], wanted: (readonly number[])[]): void {
  const channels = states.length;
  const { hump, age, spread } = smoothHump(signal.length / channels);
  states.forEach((state, channel) => {
    const [first, second, third] = sumsAfter(state, signal, channel, channels).map(
      (sum, i) => sum - wanted[channel][i],
    );
    const height = -oddPart(first);
    const slope = -oddPart(second + height * age) / 8;
    const curvature = -oddPart(third + (height * (age * (age - 1) + spread)) / 2 + slope * (8 * age - 36)) / 64;
    for (let i = 2; i < hump.length; i++) {
      const rise = hump[i] - hump[i - 1];
      signal[i * channels + channel] +=
        height * hump[i] + slope * rise + curvature * (rise - hump[i - 1] + hump[i - 2]);
    }
    signal[channels + channel] += (height + slope + curvature) * hump[1];
  });
}
