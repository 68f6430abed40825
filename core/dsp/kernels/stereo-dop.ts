/** Two link frames at a time, each from four bytes of DSD. It may read and write 16 bytes past the ends. */
export function stamp(dsd: usize, length: usize, link: usize, width: usize, marker: i32): void {
  const picks =
    width === 3
      ? i8x16(2, 0, -1, 3, 1, -1, 6, 4, -1, 7, 5, -1, -1, -1, -1, -1)
      : i8x16(-1, 2, 0, -1, -1, 3, 1, -1, -1, 6, 4, -1, -1, 7, 5, -1);
  const markerPicks =
    width === 3
      ? i8x16(-1, -1, 0, -1, -1, 0, -1, -1, 1, -1, -1, 1, -1, -1, -1, -1)
      : i8x16(-1, -1, -1, 0, -1, -1, -1, 0, -1, -1, -1, 1, -1, -1, -1, 1);
  const markers = i8x16.swizzle(i32x4.splat(marker | (~marker << 8)), markerPicks);
  for (const end = dsd + length; dsd < end; dsd += 8, link += 4 * width)
    v128.store(link, v128.or(i8x16.swizzle(v128.load(dsd), picks), markers));
}
