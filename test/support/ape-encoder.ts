// A plain encoder of Monkey's Audio, since no packaged one writes the older versions. The tests have ffmpeg decode what
// it writes, so it cannot share a mistake with our decoder.
import { crc32 } from 'node:zlib';
import { RangeEncoder, residualWriter } from './ape-residuals.ts';

/** The order and shift of each level's long filters, in the order of encoding. */
const FILTERS = [
  [],
  [[16, 11]],
  [[64, 11]],
  [
    [256, 13],
    [32, 10],
  ],
  [
    [1280, 15],
    [256, 13],
    [16, 11],
  ],
];

function longFilter([order, shift], version, length, wide) {
  const weights = new Int16Array(order);
  const [past, steps] = [new Int16Array(order + length), new Int16Array(order + length)];
  let [at, mean] = [0, 0];
  return (value) => {
    let sum = 0;
    for (let i = 0; i < order; i++) sum = (sum + weights[i] * past[at + i]) | 0;
    const rounded = sum + 2 ** (shift - 1);
    const residual = value - Math.floor((wide ? rounded : rounded | 0) / 2 ** shift);
    const direction = Math.sign(residual);
    for (let i = 0; i < order; i++) weights[i] -= direction * steps[at + i];
    const [now, size] = [order + at++, Math.abs(value)];
    const step = version < 3980 ? 4 : size > 3 * mean ? 32 : size > Math.trunc((4 * mean) / 3) ? 16 : 8;
    past[now] = Math.max(-32768, Math.min(32767, value));
    steps[now] = -Math.sign(value) * step;
    for (const age of version < 3980 ? [4, 8] : [1, 2, 8]) steps[now - age] >>= 1;
    mean += Math.trunc((size - mean) / 16);
    return residual;
  };
}

function channelEncoder({ version, level, wide }, length) {
  const filters = FILTERS[level - 1].map((shape) => longFilter(shape, version, length, wide));
  const sides = [
    [360, 317, -109, 98],
    [0, 0, 0, 0, 0],
  ].map((weights) => ({ weights, terms: weights.map(() => 0), last: 0 }));
  const [own, lent] = sides;
  const change = (side, sample) => {
    const expected = (31 * side.last) >> 5;
    side.last = sample;
    return sample - expected;
  };
  const advance = (side, value) => (side.terms = [value, value - side.terms[0], ...side.terms.slice(1, -1)]);
  const sumOf = ({ weights, terms }) => terms.reduce((sum, term, i) => sum + term * weights[i], 0);
  return (sample, other) => {
    const value = change(own, sample);
    advance(lent, change(lent, other));
    const narrow = ((sumOf(own) | 0) + (sumOf(lent) >> 1)) >> 10;
    const residual = value - (wide ? Math.floor((sumOf(own) + Math.floor(sumOf(lent) / 2)) / 1024) : narrow);
    for (const { weights, terms } of sides)
      terms.forEach((term, i) => (weights[i] += Math.sign(term) * Math.sign(residual)));
    advance(own, value);
    return filters.reduce((left, filter) => filter(left), residual);
  };
}

function words(order, ...values) {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, index) => bytes[`writeUInt32${order}`](value >>> 0, 4 * index));
  return bytes;
}

function encodeBlock(samples, settings) {
  const { channels, bits, version } = settings;
  const values = samples.map((sample) => sample >> (32 - bits));
  const plain = Buffer.alloc((values.length * bits) / 8);
  values.forEach((value, i) => plain.writeIntLE(bits === 8 ? value ^ -128 : value, (i * bits) / 8, bits / 8));
  const isSilent = values.every((value) => value === 0);
  const isMono = channels === 1 || values.every((value, i) => value === values[i ^ 1]);
  const flags = isSilent ? 2 * channels - 1 : isMono && channels === 2 ? 4 : 0;
  const coder = new RangeEncoder();
  const [writeMid, writeSide] = [0, 1].map(() => {
    const [encode, write] = [channelEncoder(settings, values.length / channels), residualWriter(coder, version)];
    return (sample, other) => write(encode(sample, other));
  });
  for (let at = 0, mid = 0; at < values.length && !isSilent; at += channels) {
    const side = isMono ? 0 : values[at + 1] - values[at];
    if (!isMono) writeSide(side, mid);
    writeMid((mid = values[at] + Math.trunc(side / 2)), side);
  }
  const checksum = crc32(plain) >>> 1;
  return Buffer.concat([flags ? words('BE', checksum + 2 ** 31, flags) : words('BE', checksum), coder.finish()]);
}

/** One or two channels of 8, 16 or 24 bits. With `repeat`, the samples are one block, which is written so many times. */
export function apeFile(samples, options = {}) {
  const settings = { version: 3990, level: 2, rate: 44100, channels: 2, bits: 16, wide: false, repeat: 1, ...options };
  const { version, level, rate, channels, bits, repeat, blockFrames = version < 3980 ? 4 * 73728 : 73728 } = settings;
  const size = blockFrames * channels;
  const parts = Array.from({ length: Math.ceil(samples.length / size) }, (_, i) =>
    samples.subarray(i * size, (i + 1) * size),
  );
  const blocks = parts.flatMap((part) => Array(repeat).fill(encodeBlock(part, settings)));
  const audio = Buffer.concat(blocks, (blocks.reduce((sum, { length }) => sum + length, 0) + 7) & ~3).swap32();
  const [count, lastFrames] = [blocks.length, parts.at(-1).length / channels];
  const oldFlags = 32 + { 8: 1, 16: 0, 24: 8 }[bits];
  const fields =
    version < 3980
      ? [version + 65536 * 1000 * level, oldFlags + 65536 * channels, rate, 0, 0, count, lastFrames]
      : [
          version,
          52,
          24,
          4 * count,
          0,
          audio.length,
          0,
          0,
          0,
          0,
          0,
          0,
          1000 * level + 65536 * 32,
          blockFrames,
          lastFrames,
          count,
          bits + 65536 * channels,
          rate,
        ];
  let position = 4 + 4 * fields.length + 4 * count;
  const table = blocks.map(({ length }) => (position += length) - length);
  return Buffer.concat([Buffer.from('MAC '), words('LE', ...fields, ...table), audio]);
}
