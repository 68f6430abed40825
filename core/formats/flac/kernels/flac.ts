// Decodes the body of one FLAC frame (RFC 9639, section 9). Samples are 64-bit, as the side of 32-bit stereo has 33.
import { crc16 } from '../../kernels/lossless/crc16';
import {
  end,
  INPUT,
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
const RAN_OUT = -2;

const LEFT_SIDE: u32 = 8;
const SIDE_RIGHT: u32 = 9;
const MID_SIDE: u32 = 10;

const WEIGHTS = memory.data(32 * 8, 8);
const FIXED_WEIGHTS = memory.data<i8>([0, 0, 0, 0, 1, 0, 0, 0, 2, -1, 0, 0, 3, -3, 1, 0, 4, -6, 4, -1]);

function readPlain(from: usize, to: usize, bits: u32): void {
  for (let sample = from; sample < to; sample += 8) store<i64>(sample, inline.always(readSigned(bits)));
}

/** Only for a quotient of 24 or more. A window is sure to hold that many zeros, the stop bit and the longest remainder. */
function skipLongQuotient(): u64 {
  let quotient: u64 = 0;
  for (; inline.always(peek(position)) >> 40 === 0 && !overran(); quotient += 24) moveTo(position + 24);
  return quotient;
}

function storeUnfolded(sample: usize, folded: u64): void {
  store<i64>(sample, i64(folded >> 1) ^ -i64(folded & 1));
}

/** Each value waits for the length of the one before, so a window that holds two is not loaded again. */
function readRice(from: usize, to: usize, parameter: u64): void {
  const limit = end;
  const fixedBits = parameter + 1;
  const remainderShift = 63 - parameter;
  let at = position;
  for (let sample = from; sample < to && at <= limit;) {
    const window = inline.always(peek(at));
    const zeros = clz(window);
    const rest = window << (zeros + fixedBits);
    const nextZeros = clz(rest);
    const both = zeros + nextZeros + 2 * fixedBits;
    if (both <= 57 && sample + 8 < to) {
      inline.always(storeUnfolded(sample, ((zeros - 1) << parameter) + ((window << zeros) >> remainderShift)));
      inline.always(
        storeUnfolded(sample + 8, ((nextZeros - 1) << parameter) + ((rest << nextZeros) >> remainderShift)),
      );
      at += u32(both);
      sample += 16;
      continue;
    }
    moveTo(at);
    const skipped = zeros >= 24 ? skipLongQuotient() : 0;
    const last = inline.always(peek(position));
    const lastZeros = clz(last);
    inline.always(
      storeUnfolded(sample, ((skipped + lastZeros - 1) << parameter) + ((last << lastZeros) >> remainderShift)),
    );
    at = position + u32(lastZeros + fixedBits);
    sample += 8;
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

/**
 * Two samples at a time, which halves the loads, so it may write one too many. Weights beyond the order are zero, so
 * what lies before the plane does not count. The two newest samples come from registers, as the loop waits for them.
 */
function predict(plane: usize, blockSize: u32, order: u32, shift: u32): void {
  const planeEnd = plane + (blockSize << 3);
  const lastWeights = WEIGHTS + (order << 3);
  let older = load<i64>(plane + (order << 3) - 16);
  let newest = load<i64>(plane + (order << 3) - 8);
  for (let sample = plane + (order << 3); sample < planeEnd; sample += 16) {
    let sum: i64 = 0;
    let nextSum: i64 = 0;
    let later = older;
    for (let weights = WEIGHTS + 16, past = sample - 40; weights < lastWeights; weights += 24, past -= 24) {
      const first = load<i64>(past, 16);
      const second = load<i64>(past, 8);
      nextSum += load<i64>(weights) * later + load<i64>(weights, 8) * first + load<i64>(weights, 16) * second;
      later = load<i64>(past);
      sum += load<i64>(weights) * first + load<i64>(weights, 8) * second + load<i64>(weights, 16) * later;
    }
    nextSum += weight(1) * newest;
    older = load<i64>(sample) + ((sum + weight(1) * older + weight(0) * newest) >> shift);
    newest = load<i64>(sample, 8) + ((nextSum + weight(0) * older) >> shift);
    store<i64>(sample, older);
    store<i64>(sample, newest, 8);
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

/** Two frames at a time, so it may write one too many. */
function interleaveStereo(output: usize, blockSize: u32, assignment: u32, bits: u32): void {
  const planeBytes = blockSize << 3;
  for (let sample = SCRATCH; sample < SCRATCH + planeBytes; sample += 16, output += 16) {
    let left = v128.load(sample);
    let right = v128.load(sample + planeBytes);
    if (assignment === LEFT_SIDE) right = i64x2.sub(left, right);
    else if (assignment === SIDE_RIGHT) left = i64x2.add(left, right);
    else if (assignment === MID_SIDE) {
      const side = right;
      right = i64x2.sub(left, i64x2.shr_u(side, 1));
      left = i64x2.add(right, side);
    }
    v128.store(output, i32x4.shl(v128.shuffle<i32>(left, right, 0, 4, 2, 6), 32 - bits));
  }
}

function interleave(output: usize, blockSize: u32, channels: u32, bits: u32): void {
  let sample = SCRATCH;
  for (let channel: u32 = 0; channel < channels; channel++) {
    for (let frame: u32 = 0; frame < blockSize; frame++, sample += 8)
      store<i32>(output + ((frame * channels + channel) << 2), load<i32>(sample) << (32 - bits));
  }
}

/**
 * Decodes the frame at byte `start` of the input to sample `to` of the output. Gives its length in bytes, DAMAGED, or
 * RAN_OUT if the input ends inside it.
 */
export function decodeFrame(start: u32, headerBytes: u32, blockSize: u32, assignment: u32, bits: u32, to: u32): i32 {
  const channels = assignment < LEFT_SIDE ? assignment + 1 : 2;
  moveTo((start + headerBytes) << 3);
  for (let channel: u32 = 0; channel < channels; channel++) {
    const isSide = channel === 0 ? assignment === SIDE_RIGHT : assignment === LEFT_SIDE || assignment === MID_SIDE;
    const isSound = readSubframe(SCRATCH + ((channel * blockSize) << 3), blockSize, bits + u32(isSide));
    if (overran()) return RAN_OUT;
    if (!isSound) return DAMAGED;
  }
  const next = ((position + 7) >> 3) + 2;
  if (next << 3 > end) return RAN_OUT;
  if (crc16(INPUT + start, INPUT + next) !== 0) return DAMAGED;
  if (channels === 2) interleaveStereo(OUTPUT + (to << 2), blockSize, assignment, bits);
  else interleave(OUTPUT + (to << 2), blockSize, channels, bits);
  return next - start;
}
