// Moves bytes between the layouts of files and of memory. Each routine may read and write up to 32 bytes past its end.

export function reverseBits(start: usize, length: usize): void {
  // The compiler would build true constants anew at each use.
  const zero = i8x16.splat(i8(length >> 31));
  const reversedNibbles = v128.or(zero, i8x16(0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15));
  const raisedNibbles = i16x8.shl(reversedNibbles, 4);
  const lowNibble = v128.or(zero, i8x16.splat(15));
  for (let at = start; at < start + length; at += 16) {
    const bytes = v128.load(at);
    const high = i8x16.swizzle(raisedNibbles, v128.and(bytes, lowNibble));
    v128.store(at, v128.or(high, i8x16.swizzle(reversedNibbles, v128.and(i16x8.shr_u(bytes, 4), lowNibble))));
  }
}

function weaveGroup(blocks: usize, blockBytes: usize, channels: usize, frames: usize): void {
  if (channels === 2) {
    for (let at = blocks; at < blocks + blockBytes; at += 16, frames += 32) {
      const left = v128.load(at);
      const right = v128.load(at + blockBytes);
      v128.store(frames, i8x16.shuffle(left, right, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23));
      v128.store(frames, i8x16.shuffle(left, right, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31), 16);
    }
    return;
  }
  for (let channel: usize = 0; channel < channels; channel++) {
    let to = frames + channel;
    for (const end = blocks + blockBytes; blocks < end; blocks++, to += channels) store<u8>(to, load<u8>(blocks));
  }
}

/** From one block of each channel in turn to one byte of each in turn, until `length` bytes are covered. */
export function weave(blocks: usize, length: usize, blockBytes: usize, channels: usize, frames: usize): void {
  for (let at: usize = 0; at < length; at += channels * blockBytes)
    weaveGroup(blocks + at, blockBytes, channels, frames + at);
}

/** The reverse of `weave`, for blocks of a multiple of 16 bytes. */
export function unweave(frames: usize, blockBytes: usize, channels: usize, blocks: usize): void {
  if (channels === 2) {
    const lowByte = i16x8.splat(255);
    for (let at = blocks; at < blocks + blockBytes; at += 16, frames += 32) {
      const early = v128.load(frames);
      const late = v128.load(frames, 16);
      v128.store(at, i8x16.narrow_i16x8_u(v128.and(early, lowByte), v128.and(late, lowByte)));
      v128.store(at + blockBytes, i8x16.narrow_i16x8_u(i16x8.shr_u(early, 8), i16x8.shr_u(late, 8)));
    }
    return;
  }
  for (let channel: usize = 0; channel < channels; channel++) {
    let from = frames + channel;
    for (const end = blocks + blockBytes; blocks < end; blocks++, from += channels) store<u8>(blocks, load<u8>(from));
  }
}

/** In place: shifts each 32-bit sample down, and keeps its low `width` bytes. `picks` is 16 bytes of scratch. */
export function packSamples(samples: usize, count: usize, shift: i32, width: usize, picks: usize): void {
  for (let byte: usize = 0; byte < 16; byte++) store<u8>(picks + byte, (byte / width) * 4 + (byte % width));
  const order = v128.load(picks);
  for (let from = samples, to = samples; from < samples + count * 4; from += 16, to += width * 4)
    v128.store(to, i8x16.swizzle(i32x4.shr_s(v128.load(from), shift), order));
}
