// Decodes the body of one FLAC frame (RFC 9639, section 9). Samples are 64-bit, as the side of 32-bit stereo has 33.
import { crc16 } from '../../kernels/lossless/crc16';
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

export { outputAddress, reserveInput } from '../../kernels/lossless/workspace';

const DAMAGED = -1;
const RAN_OUT = -2;

const LEFT_SIDE: u32 = 8;
const SIDE_RIGHT: u32 = 9;
const MID_SIDE: u32 = 10;

const WEIGHTS = memory.data(32 * 8, 8);
const FIXED_WEIGHTS = memory.data<i8>([0, 0, 0, 0, 1, 0, 0, 0, 2, -1, 0, 0, 3, -3, 1, 0, 4, -6, 4, -1]);

function readPlain(from: usize, to: usize, bits: u32): void {
  for (let sample = from; sample < to; sample += 8) store<i64>(sample, inline.always(readSigned(bits)));
}

function readRice(from: usize, to: usize, parameter: u32): void {
  const limit = end;
  let at = position;
  for (let sample = from; sample < to && at <= limit; sample += 8) {
    let quotient: u64 = 0;
    let window = inline.always(peek(at));
    // A window is sure to hold 24 zeros, the stop bit and the longest remainder.
    while (window >> 40 === 0 && at <= limit) {
      quotient += 24;
      at += 24;
      window = inline.always(peek(at));
    }
    const zeros = clz(window);
    const remainder = (window << zeros) >> (63 - parameter);
    const folded = ((quotient + zeros - 1) << parameter) + remainder;
    at += u32(zeros) + 1 + parameter;
    store<i64>(sample, i64(folded >> 1) ^ -i64(folded & 1));
  }
  moveTo(at);
}

function readResidual(plane: usize, blockSize: u32, order: u32): bool {
  const method = readBits(2);
  const partitionOrder = readBits(4);
  const partitionSize = blockSize >> partitionOrder;
  if (method > 1 || partitionSize << partitionOrder !== blockSize || partitionSize < order) return false;
  const escape: u32 = method === 0 ? 15 : 31;
  let from = plane + (order << 3);
  for (let partition: u32 = 1; partition <= u32(1) << partitionOrder; partition++) {
    const to = plane + ((partition * partitionSize) << 3);
    const parameter = readBits(4 + method);
    if (parameter === escape) readPlain(from, to, readBits(5));
    else readRice(from, to, parameter);
    from = to;
  }
  return !overran();
}

function weight(age: u32): i64 {
  return load<i64>(WEIGHTS + (age << 3));
}

/** `past` is the sample 32 before the one to predict. */
function fourTerms(past: usize, age: u32): i64 {
  const oldest = past + ((28 - age) << 3);
  const older = weight(age + 3) * load<i64>(oldest) + weight(age + 2) * load<i64>(oldest, 8);
  return older + weight(age + 1) * load<i64>(oldest, 16) + weight(age) * load<i64>(oldest, 24);
}

/**
 * Weights beyond the order are zero, so what lies before the plane does not count. The newest sample comes last and
 * from a register, since it is the only one that the loop has to wait for.
 */
function predict(plane: usize, blockSize: u32, order: u32, shift: u32): void {
  const planeEnd = plane + (blockSize << 3);
  const first = weight(0);
  const second = weight(1);
  const third = weight(2);
  const fourth = weight(3);
  let newest = load<i64>(plane + (order << 3) - 8);
  for (let sample = plane + (order << 3); sample < planeEnd; sample += 8) {
    const past = sample - 32 * 8;
    let sum = fourth * load<i64>(past, 28 * 8) + third * load<i64>(past, 29 * 8);
    if (order > 4) sum += inline.always(fourTerms(past, 4));
    if (order > 8) sum += inline.always(fourTerms(past, 8));
    for (let age: u32 = 12; age < order; age += 4) sum += inline.always(fourTerms(past, age));
    newest = load<i64>(sample) + ((sum + second * load<i64>(past, 30 * 8) + first * newest) >> shift);
    store<i64>(sample, newest);
  }
}

function readPredicted(plane: usize, blockSize: u32, bits: u32, order: u32, isFixed: bool): bool {
  if (order > blockSize) return false;
  readPlain(plane, plane + (order << 3), bits);
  const precision = isFixed ? 0 : readBits(4) + 1;
  const shift = isFixed ? 0 : readBits(5);
  if (precision === 16 || shift > 15) return false;
  memory.fill(WEIGHTS, 0, 32 * 8);
  for (let age: u32 = 0; age < order; age++)
    store<i64>(WEIGHTS + (age << 3), isFixed ? i64(load<i8>(FIXED_WEIGHTS + 4 * order + age)) : readSigned(precision));
  if (!readResidual(plane, blockSize, order)) return false;
  predict(plane, blockSize, order, shift);
  return true;
}

function readSubframe(plane: usize, blockSize: u32, storedBits: u32): bool {
  const kind = readBits(7);
  let wasted = readBits(1);
  if (wasted !== 0) while (wasted < storedBits && readBits(1) === 0) wasted++;
  if (wasted >= storedBits) return false;
  const bits = storedBits - wasted;
  const planeEnd = plane + (blockSize << 3);
  if (kind === 0) {
    const constant = readSigned(bits);
    for (let sample = plane; sample < planeEnd; sample += 8) store<i64>(sample, constant);
  } else if (kind === 1) readPlain(plane, planeEnd, bits);
  else {
    const isFixed = kind >= 8 && kind <= 12;
    if (!isFixed && (kind < 32 || kind > 63)) return false;
    if (!readPredicted(plane, blockSize, bits, isFixed ? kind - 8 : kind - 31, isFixed)) return false;
  }
  if (wasted !== 0)
    for (let sample = plane; sample < planeEnd; sample += 8) store<i64>(sample, load<i64>(sample) << wasted);
  return true;
}

function undoStereo(blockSize: u32, assignment: u32): void {
  const planeBytes = blockSize << 3;
  for (let sample = SCRATCH; sample < SCRATCH + planeBytes; sample += 8) {
    const first = load<i64>(sample);
    const second = load<i64>(sample + planeBytes);
    if (assignment === LEFT_SIDE) store<i64>(sample + planeBytes, first - second);
    else if (assignment === SIDE_RIGHT) store<i64>(sample, first + second);
    else {
      const right = first - (second >> 1);
      store<i64>(sample, right + second);
      store<i64>(sample + planeBytes, right);
    }
  }
}

function interleave(blockSize: u32, channels: u32, bits: u32): void {
  let sample = SCRATCH;
  for (let channel: u32 = 0; channel < channels; channel++) {
    for (let frame: u32 = 0; frame < blockSize; frame++, sample += 8)
      store<i32>(OUTPUT + ((frame * channels + channel) << 2), load<i32>(sample) << (32 - bits));
  }
}

/** Gives the frame's length in bytes, DAMAGED, or RAN_OUT if the input ends inside it. */
export function decodeFrame(headerBytes: u32, blockSize: u32, assignment: u32, bits: u32): i32 {
  const channels = assignment < LEFT_SIDE ? assignment + 1 : 2;
  moveTo(headerBytes << 3);
  for (let channel: u32 = 0; channel < channels; channel++) {
    const isSide = channel === 0 ? assignment === SIDE_RIGHT : assignment === LEFT_SIDE || assignment === MID_SIDE;
    const isSound = readSubframe(SCRATCH + ((channel * blockSize) << 3), blockSize, bits + u32(isSide));
    if (overran()) return RAN_OUT;
    if (!isSound) return DAMAGED;
  }
  const length = ((position + 7) >> 3) + 2;
  if (length << 3 > end) return RAN_OUT;
  if (crc16(length) !== 0) return DAMAGED;
  if (assignment >= LEFT_SIDE) undoStereo(blockSize, assignment);
  interleave(blockSize, channels, bits);
  return length;
}
