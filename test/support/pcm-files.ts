// PCM fixtures. The compressed ones are made by ffmpeg and flac from a WAV that is written here.
import assert from 'node:assert/strict';
import { openSource } from '../../core/formats/open.ts';
import { seededRandom } from './random.ts';
import { runTool } from './reference-tools.ts';
import { saved, takeFrames } from './source-checks.ts';

/** A different tone on each channel, with some noise, at the top of 32 bits. */
export function tones(frames, { channels = 2, bits = 16, noise = 0.01, seed = 1 } = {}) {
  const random = seededRandom(seed);
  return Int32Array.from({ length: frames * channels }, (_, index) => {
    const phase = Math.floor(index / channels) * 0.013 * (1 + (index % channels));
    const value = 0.7 * Math.sin(phase) + noise * (random() - 0.5);
    return Math.round(value * 2 ** (bits - 1)) << (32 - bits);
  });
}

export function uint32(value, order = 'LE') {
  const bytes = Buffer.alloc(4);
  bytes[`writeUInt32${order}`](value);
  return bytes;
}

export function riffChunk(id, ...parts) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  return Buffer.concat([Buffer.from(id), uint32(body.length), body, Buffer.alloc(body.length % 2)]);
}

/** Extensible where `mask` is given. `before` and `after` are more chunks. */
export function wavFile(samples, { rate = 44100, channels = 2, bits = 16, mask = -1, before = [], after = [] } = {}) {
  const width = Math.ceil(bits / 8);
  const data = Buffer.alloc(samples.length * width);
  samples.forEach((sample, index) =>
    data.writeIntLE((width === 1 ? sample ^ (1 << 31) : sample) >> (32 - 8 * width), index * width, width),
  );
  const tag = mask < 0 ? 1 : 0xfffe;
  const fields = [tag + channels * 65536, rate, rate * channels * width, channels * width + 8 * width * 65536];
  if (mask >= 0) fields.push(22 + bits * 65536, mask, 1, 0x00100000, 0xaa000080, 0x719b3800);
  const format = riffChunk('fmt ', ...fields.map((field) => uint32(field)));
  return riffChunk('RIFF', 'WAVE', format, ...before, riffChunk('data', data), ...after);
}

export function encodeWithFfmpeg(wav, extension, ...options) {
  const path = saved(extension, '');
  runTool('ffmpeg', '-v', 'error', '-y', '-i', saved('wav', wav), '-fflags', '+bitexact', ...options, path);
  return path;
}

export function encodeWithFlac(wav, ...options) {
  const path = saved('flac', '');
  runTool('flac', '-s', '-f', '--lax', '--no-padding', ...options, '-o', path, saved('wav', wav));
  return path;
}

/** Unlike `ffmpegSamples`, this goes on through a ragged end, as real files have. */
export function ffmpegDecode(path, Kind, ...inputOptions) {
  const layout = Kind === Int32Array ? 's32le' : 'f64le';
  const bytes = runTool('ffmpeg', '-v', 'quiet', ...inputOptions, '-i', path, '-vn', '-f', layout, '-');
  return new Kind(new Uint8Array(bytes).buffer);
}

export function floatsOf(bytes) {
  return new Float64Array(new Uint8Array(bytes).buffer);
}

export function largestDifference(samples, reference, offset = 0) {
  return samples.reduce((most, sample, index) => Math.max(most, Math.abs(sample - reference[offset + index])), 0);
}

/** Lossy decoders round differently, but a slip of one sample is far above the tolerance. Gives the frames played. */
export async function assertNearFfmpeg(path, { ffmpegExtra = 0, tolerance = 2e-4, decoder = [] } = {}) {
  const source = await openSource({ path }, { onWarning: () => {} });
  try {
    const { channels } = source.format;
    const reference = ffmpegDecode(path, Float64Array, ...decoder).subarray(ffmpegExtra * channels);
    const whole = floatsOf(await takeFrames(source));
    const frames = whole.length / channels;
    assert.ok(largestDifference(whole, reference) < tolerance, `differs by ${largestDifference(whole, reference)}`);
    for (const frame of [0.9, 0.31, 0, 0.62].map((share) => Math.floor(share * frames))) {
      await source.seek(frame);
      const part = floatsOf(await takeFrames(source, 3000));
      const difference = largestDifference(part, whole, frame * channels);
      assert.equal(part.length / channels, Math.min(3000, frames - frame));
      assert.ok(difference < tolerance, `differs by ${difference} after a seek to ${frame}`);
    }
    return frames;
  } finally {
    await source.close();
  }
}

/** Stereo DSD as DoP words, apart from the product's sender. The markers 06 and F9 spread it over four channels. */
export function dopWords(dsd, { markers = [0x05, 0xfa] } = {}) {
  const span = markers.includes(0x06) ? 2 : 1;
  return Int32Array.from({ length: dsd.length / 2 }, (_, index) => {
    const [frame, link] = [Math.floor(index / (2 * span)), index % (2 * span)];
    const at = 4 * (frame * span + (link % span)) + Math.floor(link / span);
    return (markers[frame % 2] << 24) | (dsd[at] << 16) | (dsd[at + 2] << 8);
  });
}
