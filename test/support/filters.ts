// Filters for tests, and what they must do, worked out from the definition of convolution.
import { makeFilter } from '../../core/formats/filter/make-filter.ts';
import { writeFixture } from './music.ts';
import { riffChunk, uint32 } from './pcm-files.ts';
import { seededRandom } from './random.ts';

/** A peak at `delay` with ringing on both sides, like a room's. Its gain is about `gain`, and varies by several dB. */
export function roomTaps(length, { seed = 1, delay = 0, gain = 0.4 } = {}) {
  const random = seededRandom(seed);
  const taps = new Float64Array(length).map(
    (_, at) => ((gain * (random() - 0.5) * 2) / Math.sqrt(length)) * Math.exp((-4 * Math.abs(at - delay)) / length),
  );
  taps[delay] = gain;
  return taps;
}

export function noise(length, seed = 1, level = 0.5) {
  const random = seededRandom(seed);
  return new Float64Array(length).map(() => 2 * level * (random() - 0.5));
}

/** One sample of the convolution of one channel of interleaved `input`. */
export function convolvedAt(input, channels, channel, taps, frame) {
  let sum = 0;
  const last = Math.min(taps.length - 1, frame);
  for (let lag = Math.max(0, frame - input.length / channels + 1); lag <= last; lag++)
    sum += taps[lag] * input[(frame - lag) * channels + channel];
  return sum;
}

/** The gain and phase at one frequency, with tap `delay` as time 0. */
export function responseAt(taps, rate, hertz, delay = 0) {
  let [re, im] = [0, 0];
  for (let at = 0; at < taps.length; at++) {
    re += taps[at] * Math.cos((2 * Math.PI * hertz * (at - delay)) / rate);
    im -= taps[at] * Math.sin((2 * Math.PI * hertz * (at - delay)) / rate);
  }
  return { gain: Math.hypot(re, im), phase: Math.atan2(im, re) };
}

/** A WAV file of floating point, from the taps of each channel. */
export function floatWav(channels, rate, bits = 64) {
  const Kind = bits === 64 ? Float64Array : Float32Array;
  const count = channels.length;
  const samples = new Kind(channels[0].length * count).map((_, at) => channels[at % count][Math.floor(at / count)]);
  const frameBytes = (count * bits) / 8;
  const fields = [3 + count * 65536, rate, rate * frameBytes, frameBytes + bits * 65536].map((field) => uint32(field));
  return riffChunk('RIFF', 'WAVE', riffChunk('fmt ', ...fields), riffChunk('data', Buffer.from(samples.buffer)));
}

export const writeFilter = (channels, rate, name = 'room.wav') => writeFixture(name, floatWav(channels, rate));

/** A filter from `[input, output, taps]`, or from the taps that every channel gets. */
export function filterOf(routes, rate, speakers = ['FL', 'FR']) {
  const response = Array.isArray(routes)
    ? { rate, speakers, routes: routes.map(([input, output, taps]) => ({ input, output, taps })) }
    : { rate, speakers: [], routes: [{ input: 0, output: 0, taps: routes }] };
  return makeFilter('room.wav', [response]);
}

export const loaderOf =
  (...filters) =>
  ({ id }) =>
    filters.find(({ ref }) => ref.id === id);

export const through = (filter, gainDb = 0) => ({ gainDb, bands: [], filters: [filter.ref], memorySeconds: 1 });
