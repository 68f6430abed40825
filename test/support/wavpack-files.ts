// WavPack fixtures come from the format's own tools, which are also the reference.
import { execFileSync } from 'node:child_process';
import { seededRandom } from './random.ts';
import { saved } from './source-checks.ts';

export function packed(extension, bytes, options = []) {
  const input = saved(extension, bytes);
  execFileSync('wavpack', ['-q', ...options, input, '-o', `${input}.wv`]);
  return `${input}.wv`;
}

/** Tones and noise with a silent stretch, an overload and a stretch that is the same on all channels. `shape` alters each value. */
export function packedPcm(
  { bits = 16, float = false, channels = 2, rate = 44100, frames = 30_000, shape = (value) => value },
  options = [],
) {
  const random = seededRandom(bits + channels);
  const width = Math.ceil(bits / 8);
  const raw = Buffer.alloc(frames * channels * width);
  for (let index = 0; index < frames * channels; index++) {
    const [frame, channel] = [Math.floor(index / channels), index % channels];
    const stretch = Math.floor((6 * frame) / frames);
    const own = Math.sin(frame / (9 + channel)) * 0.2 + random() * 0.02;
    const level = [1, 0, 1e-4, 3, 1, 1][stretch] * (0.4 * Math.sin(frame / 40) + (stretch === 4 ? 0 : own));
    const integer = Math.max(-(2 ** (bits - 1)), Math.min(2 ** (bits - 1) - 1, Math.round(level * 2 ** (bits - 1))));
    if (float) raw.writeFloatLE(shape(level), index * 4);
    else raw.writeIntLE(shape(integer) << (8 * width - bits), index * width, width);
  }
  return packed('raw', raw, [
    `--raw-pcm=${rate},${bits}${float ? 'f' : 's'},${channels}`,
    '--blocksize=4000',
    ...options,
  ]);
}

/** wvunpack's samples, in the shape that a Source gives them. */
export function unpacked(path, { kind, bits }) {
  const raw = execFileSync('wvunpack', ['-q', '--raw', path, '-o', '-'], { maxBuffer: 1 << 28 });
  if (kind === 'dsd') return raw;
  if (kind === 'float') return Float64Array.from({ length: raw.length / 4 }, (_, index) => raw.readFloatLE(index * 4));
  const width = Math.ceil(bits / 8);
  if (width === 1) return Int32Array.from(raw, (unsigned) => (unsigned - 128) << 24);
  return Int32Array.from(
    { length: raw.length / width },
    (_, index) => raw.readIntLE(index * width, width) << (32 - 8 * width),
  );
}
