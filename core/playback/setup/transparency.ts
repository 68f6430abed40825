/** The bit-perfect test's pattern, and the diagnosis of what comes back. Samples are stereo, 24 bits at the top of 32. */
import type { BitPerfectResult, TransparencyFault } from '../types.ts';

export const PATTERN_BITS = 24;

const LSB = 2 ** (32 - PATTERN_BITS);
const PATTERN_SECONDS = 1;
/** A tone on each side survives resampling, and noise at full bandwidth does not. Both are quiet, as they may be heard. */
const TONE_HZ = [997, 1499];
const TONE_LEVEL = 2 ** 31 / 50;
const NOISE_LEVEL = TONE_LEVEL / 4;
const WINDOW_FRAMES = 4096;
/** The start is looked for this far around the first sound. */
const SEARCH_FRAMES = 256;
/** Past this share of the power, or this many of the link's steps, an error is more than any dither adds. */
const MOST_UNEXPLAINED = 0.002;
const MOST_DITHER_STEPS = 64;

type Fault = BitPerfectResult['faults'][number];

export function testPattern(rate: number): Int32Array {
  let state = 1;
  return new Int32Array(2 * rate * PATTERN_SECONDS).map((_, index) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) | 0;
    const tone = Math.cos((2 * Math.PI * TONE_HZ[index % 2] * (index >> 1)) / rate);
    return Math.round((TONE_LEVEL * tone + (NOISE_LEVEL * state) / 2 ** 31) / LSB) * LSB;
  });
}

const RESAMPLING: Fault = {
  kind: 'resampling',
  message: 'The samples are not those that were sent: the signal is resampled, filtered or analogue on its way.',
};

interface Fit {
  /** Where in the recording the pattern starts, in samples. */
  offset: number;
  swapped: boolean;
  gain: number;
  /** The part of the recording's power that the scaled pattern does not explain. */
  unexplained: number;
}

function fit(sent: Int32Array, heard: Int32Array, offset: number, swapped: boolean, length: number): Fit {
  let cross = 0;
  let sentPower = 0;
  let heardPower = 0;
  for (let index = 0; index < length; index++) {
    const sample = heard[offset + (swapped ? index ^ 1 : index)] ?? 0;
    cross += sent[index] * sample;
    sentPower += sent[index] ** 2;
    heardPower += sample ** 2;
  }
  return { offset, swapped, gain: cross / sentPower, unexplained: 1 - cross ** 2 / (sentPower * heardPower || 1) };
}

function align(sent: Int32Array, heard: Int32Array, peak: number): Fit {
  const onset = heard.findIndex((sample) => Math.abs(sample) > peak / 4) & ~1;
  const fits: Fit[] = [];
  for (let offset = Math.max(0, onset - 2 * SEARCH_FRAMES); offset <= onset + 2 * SEARCH_FRAMES; offset += 2) {
    for (const swapped of [false, true]) fits.push(fit(sent, heard, offset, swapped, 2 * WINDOW_FRAMES));
  }
  return fits.reduce((best, each) => (each.unexplained < best.unexplained ? each : best));
}

/** Changes too small to hide the pattern: a gain, fewer bits, added noise. */
function fineFaults(sent: Int32Array, heard: Int32Array, { offset, swapped, gain }: Fit): Fault[] {
  let usedBits = 0;
  let largestError = 0;
  let largestErrorAfterGain = 0;
  for (let index = 0; index < sent.length; index++) {
    const sample = heard[offset + (swapped ? index ^ 1 : index)];
    usedBits |= sample;
    largestError = Math.max(largestError, Math.abs(sample - sent[index]));
    largestErrorAfterGain = Math.max(largestErrorAfterGain, Math.abs(sample - gain * sent[index]));
  }
  const step = usedBits & -usedBits;
  const bits = 32 - Math.log2(step);
  // Cutting or rounding moves a sample by less than one step. Dither moves it further.
  const grain = Math.max(step, LSB);
  if (largestErrorAfterGain > MOST_DITHER_STEPS * grain) return [RESAMPLING];
  const scaled = largestError >= grain && Math.abs(gain - 1) * TONE_LEVEL > largestErrorAfterGain / 4;
  const faults: Fault[] = [];
  const add = (kind: TransparencyFault, message: string): unknown => faults.push({ kind, message });
  if (scaled)
    add(
      'gain',
      `The level is changed by ${(20 * Math.log10(Math.abs(gain))).toFixed(3)} dB${gain < 0 ? ' and inverted' : ''}. Set every volume control to full.`,
    );
  if (bits < PATTERN_BITS)
    add('truncation', `Only ${bits} of ${PATTERN_BITS} bits arrive. Set the link to 24 bits or more.`);
  if (scaled ? largestErrorAfterGain > 1.1 * grain : largestError >= grain)
    add('dither', 'Noise is added to the lowest bits, as dither does. Turn off any processing.');
  if (faults.length === 0 && largestError > 0) add('dither', 'Noise is added below the 24th bit.');
  return faults;
}

function findFaults(sent: Int32Array, heard: Int32Array): Fault[] {
  const peak = heard.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);
  if (peak < TONE_LEVEL / 2000)
    return [{ kind: 'no-signal', message: 'Nothing came back. Check the loopback, and that nothing is muted.' }];
  const start = align(sent, heard, peak);
  const faults: Fault[] = start.swapped ? [{ kind: 'swapped-channels', message: 'Left and right are swapped.' }] : [];
  if (start.unexplained > MOST_UNEXPLAINED) return [...faults, RESAMPLING];
  const whole = fit(sent, heard, start.offset, start.swapped, sent.length);
  if (whole.unexplained > 4 * Math.max(0, start.unexplained) + 1e-9 || start.offset + sent.length > heard.length) {
    return [
      ...faults,
      { kind: 'dropout', message: 'The pattern starts right and then loses or gains samples. Try a longer buffer.' },
    ];
  }
  return [...faults, ...fineFaults(sent, heard, whole)];
}

export function diagnose(sent: Int32Array, heard: Int32Array): BitPerfectResult {
  const faults = findFaults(sent, heard);
  const passed = faults.length === 0;
  const summary = passed
    ? `Bit-perfect: all ${sent.length.toLocaleString('en')} samples of 24 bits came back unchanged.`
    : 'Not bit-perfect.';
  return { passed, summary, faults };
}
