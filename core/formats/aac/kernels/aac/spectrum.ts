// Reads one channel as far as its spectrum: books, gains, pulses, filters and lines.
import { overran, readBits } from '../../../kernels/lossless/workspace';
import {
  bandsOf,
  BOOKS,
  edge,
  field,
  GAINS,
  GROUP_LENGTHS,
  GROUPS,
  INTENSITY_INVERTED,
  isShort,
  LINES,
  NOISE,
  readWindowInfo,
  USED_BANDS,
} from './channel';
import { powerOf, readLines, readScaleStep } from './huffman';
import { readFilters } from './temporal-filter';

const RESERVED_BOOK: u32 = 12;
const QUARTER_OCTAVES = memory.data<f32>([1, 1.189207115, 1.414213562, 1.681792831]);
/** The line and the height of each. */
const PULSES = memory.data(4 * 8, 4);

let pulseCount: u32 = 0;
let randomState: u32 = 0;

/** Noise depends on the packet's number alone, so that a seek gives the same samples as playing through. */
export function seedNoise(packet: u32): void {
  randomState = (packet + 1) * 0x9e3779b1;
  randomState ^= randomState >> 15;
}

function exactGainOf(quarterOctaves: i32): f32 {
  return reinterpret<f32>(load<i32>(QUARTER_OCTAVES + ((quarterOctaves & 3) << 2)) + ((quarterOctaves >> 2) << 23));
}

function gainOf(quarterOctaves: i32): f32 {
  return exactGainOf((max(-100, min(100, quarterOctaves >> 2)) << 2) | (quarterOctaves & 3));
}

function readBooks(channel: usize): bool {
  const used = field(channel, USED_BANDS);
  const lengthBits: u32 = isShort(channel) ? 3 : 5;
  const more: u32 = (1 << lengthBits) - 1;
  for (let group: u32 = 0; group < field(channel, GROUPS); group++) {
    for (let band: u32 = 0; band < used;) {
      const book = readBits(4);
      let length: u32 = 0;
      for (let part = more; part === more; length += part) part = readBits(lengthBits);
      if (book === RESERVED_BOOK || band + length > used || overran()) return false;
      memory.fill(channel + BOOKS + group * used + band, u8(book), length);
      band += length;
    }
  }
  return true;
}

/** Lines, noise and intensity each keep a running level of their own. */
function readGains(channel: usize, globalGain: i32): bool {
  let level = globalGain;
  let noise = globalGain - 90;
  let intensity = 0;
  let hasNoise = false;
  const bands = field(channel, GROUPS) * field(channel, USED_BANDS);
  for (let band: u32 = 0; band < bands; band++) {
    const book = field(channel + band, BOOKS);
    let gain: f32 = 0;
    if (book >= INTENSITY_INVERTED) {
      intensity += readScaleStep();
      gain = book === INTENSITY_INVERTED ? -gainOf(-intensity) : gainOf(-intensity);
    } else if (book === NOISE) {
      noise += hasNoise ? readScaleStep() : i32(readBits(9)) - 256;
      hasNoise = true;
      gain = gainOf(noise);
    } else if (book !== 0) {
      level += inline.always(readScaleStep());
      if (u32(level) > 255) return false;
      gain = inline.always(exactGainOf(level - 100));
    }
    store<f32>(channel + (band << 2), gain, GAINS);
  }
  return true;
}

function readPulses(channel: usize): bool {
  pulseCount = readBits(1) ? readBits(2) + 1 : 0;
  if (pulseCount === 0) return true;
  const band = readBits(6);
  if (isShort(channel) || band >= u32(load<u16>(bandsOf(channel)))) return false;
  let line = edge(bandsOf(channel), band);
  for (let pulse = PULSES; pulse < PULSES + (pulseCount << 3); pulse += 8) {
    line += readBits(5);
    store<u32>(pulse, channel + LINES + (line << 2));
    store<u32>(pulse, readBits(4), 4);
  }
  return line < 1024;
}

/** A pulse adds to the whole number that a line was made from. */
function addPulses(from: usize, to: usize, gain: f32): void {
  for (let pulse = PULSES; pulse < PULSES + (pulseCount << 3); pulse += 8) {
    const line = usize(load<u32>(pulse));
    if (line < from || line >= to) continue;
    const root = sqrt(sqrt(abs(f64(load<f32>(line)) / gain)));
    const size = min(8191, i32(root * root * root + 0.5)) + load<i32>(pulse, 4);
    store<f32>(line, gain * powerOf(load<f32>(line) > 0 ? size : -size));
  }
}

function fillWithNoise(from: usize, to: usize, gain: f32): void {
  let energy: f32 = 1;
  for (let line = from; line < to; line += 4) {
    randomState = randomState * 747796405 + 2891336453;
    const value = f32(i32(randomState) >> 8);
    store<f32>(line, value);
    energy += value * value;
  }
  const factor = f32x4.splat(gain / sqrt(energy));
  for (let line = from; line < to; line += 16) v128.store(line, f32x4.mul(v128.load(line), factor));
}

function readAllLines(channel: usize): void {
  const bands = bandsOf(channel);
  memory.fill(channel + LINES, 0, 4096);
  for (let group: u32 = 0, index: u32 = 0, first = channel + LINES; group < field(channel, GROUPS); group++) {
    const next = first + (field(channel + group, GROUP_LENGTHS) << 9);
    for (let band: u32 = 0; band < field(channel, USED_BANDS); band++, index++) {
      const book = field(channel + index, BOOKS);
      if (book === 0 || book > NOISE) continue;
      const gain = load<f32>(channel + (index << 2), GAINS);
      for (let window = first; window < next; window += 512) {
        const from = window + (edge(bands, band) << 2);
        const to = window + (edge(bands, band + 1) << 2);
        if (book === NOISE) fillWithNoise(from, to, gain);
        else {
          inline.always(readLines(book, from, to, gain));
          if (pulseCount > 0) addPulses(from, to, gain);
        }
      }
    }
    first = next;
  }
}

export function readSpectrum(channel: usize, hasWindowInfo: bool): bool {
  const globalGain = readBits(8);
  if (!hasWindowInfo && !readWindowInfo(channel)) return false;
  if (!readBooks(channel) || !readGains(channel, globalGain) || !readPulses(channel)) return false;
  // The gain control that may follow the filters belongs to another profile.
  if (!readFilters(channel) || readBits(1) !== 0) return false;
  readAllLines(channel);
  return !overran();
}
