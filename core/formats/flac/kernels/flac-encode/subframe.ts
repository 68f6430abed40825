// One channel of a block, in the shortest of the ways tried: RFC 9639, section 9.2.
import { writeBits } from './bit-writer';
import {
  bestFixedOrder,
  findResidual,
  fixedError,
  PRECISION,
  shift,
  chooseFitted,
  chooseFixed,
  WEIGHTS,
} from './predictor';
import { PLAN_BYTES, planRice, writeRice } from './rice';

const CONSTANT: u32 = 0;
const VERBATIM: u32 = 1;
const FIXED: u32 = 8;
const FITTED: u32 = 31;
/** A block shorter than this is not worth predicting. */
const SHORTEST_PREDICTED: u32 = 16;

const FIXED_RESIDUAL = memory.data(4 * 4104, 16);
const FITTED_RESIDUAL = memory.data(4 * 4104, 16);
const FITTED_WEIGHTS = memory.data(8 * 16, 16);
const FIXED_PLAN = memory.data(PLAN_BYTES);
const FITTED_PLAN = memory.data(PLAN_BYTES);

function writeNumbers(numbers: usize, count: u32, bits: u32): void {
  for (let i: u32 = 0; i < count; i++) writeBits(i64(load<f64>(numbers + (i << 3))), bits);
}

function writeHeader(type: u32, wasted: u32): void {
  writeBits((type << 1) | u32(wasted > 0), 8);
  if (wasted > 0) writeBits(1, wasted);
}

function predictedSize(signal: usize, count: u32, bits: u32, order: u32, residual: usize, plan: usize): u64 {
  if (order === 0 || !findResidual(signal, count, order, residual)) return u32.MAX_VALUE;
  return planRice(residual, count, order, plan) + order * bits;
}

function isConstant(signal: usize, end: usize): bool {
  for (let at = signal; at < end; at += 8) if (load<f64>(at) !== load<f64>(signal)) return false;
  return true;
}

/** `signal` is changed, and must have room for 7 more samples. `used` has every bit that any sample sets. */
export function writeSubframe(signal: usize, count: u32, bits: u32, used: i32): void {
  const end = signal + (count << 3);
  if (isConstant(signal, end)) {
    writeHeader(CONSTANT, 0);
    writeNumbers(signal, 1, bits);
    return;
  }
  const wasted = u32(ctz(used));
  if (wasted > 0) for (let at = signal; at < end; at += 8) store<f64>(at, f64(i32(load<f64>(at)) >> wasted));
  bits -= wasted;
  // What an earlier block left past the end must not sway this one, or threads would disagree.
  memory.fill(end, 0, 56);

  if (count >= SHORTEST_PREDICTED) {
    const order = chooseFitted(signal, count, bits);
    const fittedSize = predictedSize(signal, count, bits, order, FITTED_RESIDUAL, FITTED_PLAN) + order * PRECISION + 9;
    const fittedShift = shift;
    memory.copy(FITTED_WEIGHTS, WEIGHTS, 8 * order);
    const fixedOrder = bestFixedOrder(signal, count, 3);
    let fixedSize: u64 = u32.MAX_VALUE;
    // A code takes about two bits more than the mean error has, unless that is very uneven.
    if (f64(count) * (Math.log2(1 + fixedError) + 1) < f64(fittedSize)) {
      chooseFixed(fixedOrder);
      fixedSize = predictedSize(signal, count, bits, fixedOrder, FIXED_RESIDUAL, FIXED_PLAN);
    }
    if (fittedSize < min<u64>(fixedSize, count * bits)) {
      writeHeader(FITTED + order, wasted);
      writeNumbers(signal, order, bits);
      writeBits(PRECISION - 1, 4);
      writeBits(fittedShift, 5);
      writeNumbers(FITTED_WEIGHTS, order, PRECISION);
      writeRice(FITTED_RESIDUAL, count, order, FITTED_PLAN);
      return;
    }
    if (fixedSize < count * bits) {
      writeHeader(FIXED + fixedOrder, wasted);
      writeNumbers(signal, fixedOrder, bits);
      writeRice(FIXED_RESIDUAL, count, fixedOrder, FIXED_PLAN);
      return;
    }
  }
  writeHeader(VERBATIM, wasted);
  writeNumbers(signal, count, bits);
}
