// Past a wrong bit, a DST decoder makes up plausible DSD: loud hiss, which reaches above the audio band, where
// recordings are quiet. A click does too, so hiss never condemns a frame alone: it only settles a doubtful one.

/** For each channel. Under half a millisecond of DSD64. */
const WINDOW_BYTES = 128;
const BYTES_A_SAMPLE = 4;
const FILTER_ORDER = 5;
const DIFFERENCES = FILTER_ORDER + 3;
const FULL_SCALE = (8 * BYTES_A_SAMPLE) ** FILTER_ORDER;
const LOUD = 0.001;
const STANDS_OUT = 3;
const LONGEST_PATTERN = 12;

/** A CIC low-pass, with extra differences that take out the audio band. The median ignores a click. */
function channelHiss(window: Uint8Array, channel: number, channels: number): number {
  const earlier = new Int32Array(DIFFERENCES);
  const levels = new Int32Array(WINDOW_BYTES / BYTES_A_SAMPLE);
  let [first, second, third, fourth, fifth] = [0, 0, 0, 0, 0];
  for (let sample = 0, at = channel; sample < levels.length; sample++) {
    for (let byte = 0; byte < BYTES_A_SAMPLE; byte++, at += channels)
      for (let bit = 7; bit >= 0; bit--) {
        first += (window[at] >> bit) & 1;
        second += first;
        third += second;
        fourth = (fourth + third) | 0;
        fifth = (fifth + fourth) | 0;
      }
    let value = fifth;
    for (let stage = 0; stage < DIFFERENCES; stage++) {
      const difference = (value - earlier[stage]) | 0;
      earlier[stage] = value;
      value = difference;
    }
    levels[sample] = Math.abs(value);
  }
  const settled = levels.subarray(DIFFERENCES).sort();
  return settled[settled.length >> 1] / FULL_SCALE;
}

/** Just before byte `end` of each channel, or at the frame's start if that is nearer. */
export function hissOf(frame: Uint8Array, channels: number, end = 0): number {
  const window = frame.subarray(Math.max(0, end - WINDOW_BYTES) * channels);
  let sum = 0;
  for (let channel = 0; channel < channels; channel++) sum += channelHiss(window, channel, channels);
  return sum / channels;
}

/** Whether a short pattern repeats from byte `start` of each channel. Its code can be zeros without end. */
export function isSilenceFrom(frame: Uint8Array, channels: number, start: number): boolean {
  const window = frame.subarray(start * channels, (start + 4 * LONGEST_PATTERN) * channels);
  for (let period = channels; period <= LONGEST_PATTERN * channels; period += channels)
    if (window.subarray(period).every((byte, at) => byte === window[at])) return true;
  return false;
}

export function standsOut(hiss: number, usual: number): boolean {
  return hiss > LOUD && hiss > STANDS_OUT * usual;
}
