// The memory and bit reader of the codecs' kernels. The caller puts bytes at `reserveInput`, and calls `startInput`.

const MOST_SAMPLES: usize = 8 * 65536;
/** Reads load eight bytes at a time, and loops check for the end only once a sample. */
const INPUT_SLACK: usize = 1024;

/** The FLAC predictor reads, and ignores, up to 32 samples before it. */
export const SCRATCH: usize = (__heap_base + 32 * 8 + 15) & ~15;
export const OUTPUT: usize = SCRATCH + MOST_SAMPLES * 8;
export const INPUT: usize = OUTPUT + MOST_SAMPLES * 4;

/** Both count bits from the start of the input. */
export let position: u32 = 0;
export let end: u32 = 0;
let firstWord: usize = 0;

export function outputAddress(): usize {
  return OUTPUT;
}

export function reserveInput(length: u32): usize {
  const missingPages = i32((INPUT + 2 * length + INPUT_SLACK + 128) >> 16) + 1 - memory.size();
  if (missingPages > 0) memory.grow(missingPages);
  return INPUT;
}

/** WebAssembly has no instruction that swaps bytes, so bits are read from a copy of the input that runs backwards. */
export function startInput(length: u32): void {
  memory.fill(INPUT + length, 0, 32);
  const top = INPUT + 2 * length + INPUT_SLACK + 64;
  for (let at: usize = 0; at < length + 16; at += 16) {
    const bytes = v128.load(INPUT + at);
    v128.store(top - 16 - at, i8x16.shuffle(bytes, bytes, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0));
  }
  firstWord = top - 8;
  position = 0;
  end = length << 3;
}

/** At least 57 bits from `at`, at the top of the result. */
export function peek(at: u32): u64 {
  return load<u64>(firstWord - (at >> 3)) << (at & 7);
}

export function moveTo(at: u32): void {
  position = at;
}

export function overran(): bool {
  return position > end;
}

/** Past the end, these give zeros and stay just beyond it. */
export function readSigned(count: u32): i64 {
  if (count === 0 || position > end) return 0;
  const value = i64(inline.always(peek(position))) >> (64 - count);
  position += count;
  return value;
}

export function readBits(count: u32): u32 {
  return u32(readSigned(count) & ((i64(1) << count) - 1));
}
