// Decodes one packet of Apple Lossless. Channels come out in the order of the stream.
import {
  end,
  moveTo,
  OUTPUT,
  overran,
  peek,
  position,
  readBits,
  readSigned,
  SCRATCH,
} from '../../kernels/lossless/workspace';

export { outputAddress, reserveInput, startInput } from '../../kernels/lossless/workspace';

const DAMAGED = -1;

const SINGLE: u32 = 0;
const PAIR: u32 = 1;
const LOW_FREQUENCY: u32 = 3;
const DATA: u32 = 4;
const FILL: u32 = 6;
const END: u32 = 7;

const PLANE_BYTES: u32 = 65536 * 4;
const LONGEST_PREFIX: u32 = 9;
/** This order stands for a plain running sum. */
const RUNNING_SUM: u32 = 31;

/** For each channel of an element: its 16-bit header, then its weights, newest sample first. */
const PREDICTOR_BYTES: u32 = 64;
const PREDICTORS = memory.data(128, 2);

let packetFrames: u32 = 0;
let depth: u32 = 0;
let channels: u32 = 0;
let adaptRate: u32 = 0;
let firstMean: u32 = 0;
let mostRiceBits: u32 = 0;

/** Takes the fields of the stream's "magic cookie". */
export function configure(frames: u32, bits: u32, channelCount: u32, rate: u32, mean: u32, riceBits: u32): void {
  packetFrames = frames;
  depth = bits;
  channels = channelCount;
  adaptRate = rate;
  firstMean = mean;
  mostRiceBits = riceBits;
}

/** A Golomb code with divisor 2^k - 1, or after nine ones a plain number. */
function readGolomb(wantedBits: u32, plainBits: u32): u32 {
  const k = min(wantedBits, mostRiceBits);
  const window = inline.always(peek(position));
  const ones = u32(clz(~window));
  if (ones >= LONGEST_PREFIX) {
    moveTo(position + LONGEST_PREFIX);
    return readBits(plainBits);
  }
  const remainder = u32((window << (ones + 1)) >> (64 - k));
  moveTo(position + ones + k + u32(remainder > 1));
  return (ones << k) - ones + max(remainder, 1) - 1;
}

/** The code follows a running mean. When that is low, a count of zeros comes next. */
function readResidual(plane: usize, count: u32, bits: u32, rate: u32): bool {
  let mean = firstMean;
  let afterZeros: u32 = 0;
  for (let i: u32 = 0; i < count;) {
    if (overran()) return false;
    const folded = inline.always(readGolomb(31 - clz((mean >> 9) + 3), bits)) + afterZeros;
    store<i32>(plane + (i++ << 2), i32(folded >> 1) ^ -i32(folded & 1));
    mean = folded > 0xffff ? 0xffff : mean + folded * rate - ((mean * rate) >> 9);
    afterZeros = 0;
    if (mean >= 128 || i === count) continue;
    const zeros = readGolomb(clz(mean) - 24 + ((mean + 16) >> 6), 16);
    if (zeros > count - i) return false;
    memory.fill(plane + (i << 2), 0, zeros << 2);
    i += zeros;
    afterZeros = u32(zeros < 0xffff);
    mean = 0;
  }
  return true;
}

function wrap(value: i32, bits: u32): i32 {
  return (value << (32 - bits)) >> (32 - bits);
}

function signOf(value: i32): i32 {
  return i32(value > 0) - i32(value < 0);
}

function sumUp(plane: usize, count: u32, bits: u32): void {
  for (let sample = plane + 4; sample < plane + (count << 2); sample += 4)
    store<i32>(sample, wrap(load<i32>(sample) + load<i32>(sample - 4), bits));
}

/** Predicts from differences to an older sample, then nudges the weights, oldest first, until the error is explained. */
function predict(plane: usize, count: u32, bits: u32, weights: usize, order: u32, shift: u32): void {
  sumUp(plane, min(order + 1, count), bits);
  for (let sample = plane + ((order + 1) << 2); sample < plane + (count << 2); sample += 4) {
    const base = load<i32>(sample - ((order + 1) << 2));
    let sum = (1 << shift) >>> 1;
    for (let age: u32 = 0; age < order; age++)
      sum += i32(load<i16>(weights + (age << 1))) * (load<i32>(sample - 4 - (age << 2)) - base);
    let error = load<i32>(sample);
    store<i32>(sample, wrap(base + (sum >> shift) + error, bits));
    const direction = signOf(error);
    for (let rank: u32 = 1; rank <= order && error * direction > 0; rank++) {
      const age = order - rank;
      const difference = base - load<i32>(sample - 4 - (age << 2));
      const step = signOf(difference) * direction;
      store<i16>(weights + (age << 1), i32(load<i16>(weights + (age << 1))) - step);
      error -= ((difference * step) >> shift) * i32(rank);
    }
  }
}

function readPredictor(predictor: usize): void {
  const header = readBits(16);
  store<u16>(predictor, header);
  for (let age: u32 = 0; age < (header & 31); age++) store<i16>(predictor + 2 + (age << 1), readBits(16));
}

function readChannel(plane: usize, count: u32, bits: u32, predictor: usize): bool {
  const header = u32(load<u16>(predictor));
  const order = header & 31;
  if (!readResidual(plane, count, bits, (adaptRate * ((header >> 5) & 7)) >> 2)) return false;
  if (header >> 12 !== 0) sumUp(plane, count, bits);
  if (order === RUNNING_SUM) sumUp(plane, count, bits);
  else if (order > 0) predict(plane, count, bits, predictor + 2, order, (header >> 8) & 15);
  return true;
}

function unmix(count: u32, weight: i32, shift: u32): void {
  for (let sample = SCRATCH; sample < SCRATCH + (count << 2); sample += 4) {
    const difference = load<i32>(sample + PLANE_BYTES);
    const right = load<i32>(sample) - ((difference * weight) >> shift);
    store<i32>(sample, right + difference);
    store<i32>(sample + PLANE_BYTES, right);
  }
}

/** Joins each sample's upper bits, from the planes, to its `plainBits` lower ones, from the input. */
function writeOut(output: usize, count: u32, width: u32, plainBits: u32): void {
  for (let frame: u32 = 0; frame < count; frame++) {
    for (let channel: u32 = 0; channel < width; channel++) {
      const upper = plainBits === depth ? 0 : load<i32>(SCRATCH + channel * PLANE_BYTES + (frame << 2)) << plainBits;
      const sample = plainBits === 0 ? upper : upper | readBits(plainBits);
      store<i32>(output + ((frame * channels + channel) << 2), sample << (32 - depth));
    }
  }
}

function readCompressed(output: usize, count: u32, width: u32, plainBits: u32): bool {
  const bits = depth - plainBits + width - 1;
  const mixShift = readBits(8);
  const mixWeight = i32(readSigned(8));
  if (plainBits >= depth || bits > 32) return false;
  for (let channel: u32 = 0; channel < width; channel++) readPredictor(PREDICTORS + channel * PREDICTOR_BYTES);
  const plainAt = position;
  moveTo(plainAt + count * width * plainBits);
  for (let channel: u32 = 0; channel < width; channel++)
    if (!readChannel(SCRATCH + channel * PLANE_BYTES, count, bits, PREDICTORS + channel * PREDICTOR_BYTES))
      return false;
  if (width === 2 && mixWeight !== 0) unmix(count, mixWeight, mixShift);
  const next = position;
  moveTo(plainAt);
  writeOut(output, count, width, plainBits);
  moveTo(next);
  return true;
}

/** One or two channels. Gives their length in frames. */
function readElement(output: usize, width: u32): i32 {
  if ((readBits(16) & 0xfff) !== 0) return DAMAGED;
  const isShort = readBits(1) !== 0;
  const plainBits = 8 * readBits(2);
  const isStored = readBits(1) !== 0;
  const count = isShort ? readBits(32) : packetFrames;
  if (count > packetFrames) return DAMAGED;
  if (isStored) writeOut(output, count, width, depth);
  else if (!readCompressed(output, count, width, plainBits)) return DAMAGED;
  return count;
}

function skipElement(kind: u32): void {
  const isAligned = kind === DATA && (readBits(5) & 1) !== 0;
  let bytes = readBits(kind === DATA ? 8 : 4);
  if (kind === DATA && bytes === 255) bytes += readBits(8);
  if (kind === FILL && bytes === 15) bytes += readBits(8) - 1;
  moveTo((isAligned ? (position + 7) & ~7 : position) + (bytes << 3));
}

/** Gives the packet's length in frames, or DAMAGED. With no checksum, the test is that it ends where it should. */
export function decodePacket(): i32 {
  let frames = DAMAGED;
  let filled: u32 = 0;
  for (let kind = readBits(3); kind !== END; kind = readBits(3)) {
    if (overran()) return DAMAGED;
    if (kind === DATA || kind === FILL) {
      skipElement(kind);
      continue;
    }
    const width: u32 = kind === PAIR ? 2 : 1;
    if ((kind !== SINGLE && kind !== PAIR && kind !== LOW_FREQUENCY) || filled + width > channels) return DAMAGED;
    const count = readElement(OUTPUT + (filled << 2), width);
    if (count < 0 || (filled > 0 && count !== frames)) return DAMAGED;
    frames = count;
    filled += width;
  }
  const endsThere = !overran() && end - position < 32 && inline.always(peek(position)) === 0;
  return filled === channels && endsThere ? frames : DAMAGED;
}
