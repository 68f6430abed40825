// Partitioned Rice coding of folded residuals: RFC 9639, section 9.2.7.
import { writeBits, writeRiceCodes } from './bit-writer';

const MOST_PARTITION_ORDER: u32 = 6;
const LARGEST_NARROW_PARAMETER: u32 = 14;
const SUMS = memory.data(8 * 64, 8);
const TRIAL = memory.data(64);

/** A plan is the partition order, the width of a parameter, and then each partition's parameter, a byte each. */
export const PLAN_BYTES = 66;

function sumPartitions(residual: usize, count: u32, skipped: u32, partitionOrder: u32): void {
  const length = count >> partitionOrder;
  for (let partition: u32 = 0, i = skipped; i < count; partition++) {
    const end = (partition + 1) * length;
    let sums = i64x2.splat(0);
    for (; i + 4 <= end; i += 4)
      sums = i64x2.add(sums, i64x2.add(v128.load32x2_u(residual + (i << 2)), v128.load32x2_u(residual + (i << 2), 8)));
    let sum: u64 = i64x2.extract_lane(sums, 0) + i64x2.extract_lane(sums, 1);
    for (; i < end; i++) sum += load<u32>(residual + (i << 2));
    store<u64>(SUMS + (partition << 3), sum);
  }
}

/** Plans the coding of all but the first `skipped` values, and gives a number of bits that it will not exceed. */
export function planRice(residual: usize, count: u32, skipped: u32, plan: usize): u64 {
  let finest = min(MOST_PARTITION_ORDER, ctz(count));
  while (count >> finest <= skipped) finest--;
  sumPartitions(residual, count, skipped, finest);
  let fewest = u64.MAX_VALUE;
  for (let order = i32(finest); order >= 0; order--) {
    const partitions: u32 = 1 << order;
    let bits: u64 = 6;
    let width: u32 = 4;
    for (let partition: u32 = 0; partition < partitions; partition++) {
      const sum = load<u64>(SUMS + (partition << 3));
      const length = u64((count >> order) - (partition === 0 ? skipped : 0));
      let parameter = min<u64>(30, 63 - clz<u64>((sum / length) | 1));
      if (parameter < 30 && sum >> (parameter + 1) > length + (length >> 2)) parameter++;
      if (parameter > LARGEST_NARROW_PARAMETER) width = 5;
      store<u8>(TRIAL + partition, parameter);
      bits += length * (parameter + 1) + (sum >> parameter);
    }
    bits += width * partitions;
    if (bits < fewest) {
      fewest = bits;
      store<u8>(plan, order);
      store<u8>(plan, width, 1);
      memory.copy(plan + 2, TRIAL, partitions);
    }
    for (let pair: u32 = 0; pair < partitions >> 1; pair++)
      store<u64>(SUMS + (pair << 3), load<u64>(SUMS + (pair << 4)) + load<u64>(SUMS + (pair << 4), 8));
  }
  return fewest;
}

export function writeRice(residual: usize, count: u32, skipped: u32, plan: usize): void {
  const order = u32(load<u8>(plan));
  const width = u32(load<u8>(plan, 1));
  writeBits(width - 4, 2);
  writeBits(order, 4);
  for (let partition: u32 = 0, i = skipped; i < count; partition++) {
    const parameter = u32(load<u8>(plan + partition, 2));
    const end = (partition + 1) * (count >> order);
    writeBits(parameter, width);
    writeRiceCodes(residual + (i << 2), residual + (end << 2), parameter);
    i = end;
  }
}
