const PAGE_BITS = 16;
const SPARE_BYTES: usize = 32;

export let code: usize = 0;
export let codeEnd: usize = 0;
export let output: usize = 0;

export function reserve(codeBytes: usize, outputBytes: usize): usize {
  code = __heap_base;
  codeEnd = code + codeBytes;
  output = codeEnd + SPARE_BYTES;
  const pages = (((output + outputBytes + SPARE_BYTES) >> PAGE_BITS) as i32) + 1;
  if (pages > memory.size()) memory.grow(pages - memory.size());
  return code;
}

export function outputAddress(): usize {
  return output;
}

/** The four bytes of code from here on, first byte highest. A place past the end counts as the end. */
export function wordAt(at: usize): u32 {
  return bswap<u32>(load<u32>(select<usize>(at, codeEnd, at < codeEnd)));
}
