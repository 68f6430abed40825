// WavPack stores magnitudes as base-2 logarithms with eight bits of fraction.

const LOG_FRACTIONS = Uint8Array.from({ length: 256 }, (_, step) => Math.round(256 * Math.log2(1 + step / 256)));
const MANTISSAS = Uint16Array.from({ length: 256 }, (_, step) => Math.round(256 * 2 ** (step / 256)));

export function logOf(magnitude: number): number {
  const rounded = magnitude + (magnitude >>> 9);
  const zeros = Math.clz32(rounded);
  return ((32 - zeros) << 8) + LOG_FRACTIONS[((rounded << zeros) >>> 23) & 255];
}

export function fromLog(log: number): number {
  if (log < 0) return -fromLog(-log) | 0;
  const width = log >> 8;
  return width <= 9 ? MANTISSAS[log & 255] >> (9 - width) : MANTISSAS[log & 255] << (width - 9);
}

/** The 16-bit signed numbers that a part holds. */
export function wordsOf(part: Buffer | undefined): number[] {
  return part ? Array.from({ length: part.length >> 1 }, (_, index) => part.readInt16LE(2 * index)) : [];
}
