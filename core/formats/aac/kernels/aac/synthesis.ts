// From a spectrum to sound: the inverse transform, the windows, and the overlap with the packet before.
import { field, isShort, LINES, LONG_START, LONG_STOP, SEQUENCE, SHAPE } from './channel';
import { cosineTransform } from './cosine-transform';

/** Filled by the caller: see `windowTables`. */
export const WINDOWS = memory.data(4 * 4096, 16);
const SHORT_WINDOWS: usize = WINDOWS + 2 * 4096;
const SHORT_START: usize = 4 * 448;
/** For each channel: 1024 samples that are done, 1024 that wait for the next packet, and the last window's shape. */
export const TRACK_BYTES: usize = 8192 + 16;
export const TRACKS = memory.data(8 * i32(TRACK_BYTES), 16);

function reversed(values: v128): v128 {
  return v128.shuffle<f32>(values, values, 3, 2, 1, 0);
}

function reversedAt(at: usize): v128 {
  return reversed(v128.load(at));
}

function addProduct(at: usize, values: v128, window: v128): void {
  v128.store(at, f32x4.add(v128.load(at), f32x4.mul(values, window)));
}

/** The transform's upper half unfolds into the first `count` samples, with odd symmetry, and its lower half into the next. */
function addWindow(to: usize, lines: usize, count: u32, rising: usize, falling: usize): void {
  cosineTransform(lines, count);
  const whole = count << 2;
  const half = whole >> 1;
  for (let at: usize = 0; at < half; at += 16) {
    const mirror = whole - 16 - at;
    const upper = lines + half + at;
    const lower = lines + half - 16 - at;
    inline.always(addProduct(to + at, v128.load(upper), v128.load(rising + at)));
    inline.always(addProduct(to + mirror, f32x4.neg(reversedAt(upper)), v128.load(rising + mirror)));
    inline.always(addProduct(to + whole + at, f32x4.neg(reversedAt(lower)), reversedAt(falling + mirror)));
    inline.always(addProduct(to + whole + mirror, f32x4.neg(v128.load(lower)), reversedAt(falling + at)));
  }
}

/** The same for a window as long as the track, which moves on in the same pass. */
function overlapLong(track: usize, lines: usize, rising: usize, falling: usize): void {
  cosineTransform(lines, 1024);
  for (let at: usize = 0; at < 2048; at += 16) {
    const mirror: usize = 4080 - at;
    const upper = v128.load(lines + at, 2048);
    const lower = f32x4.neg(v128.load(lines + 2032 - at));
    const early = f32x4.mul(upper, v128.load(rising + at));
    const late = f32x4.mul(reversed(upper), v128.load(rising + mirror));
    v128.store(track + at, f32x4.add(v128.load(track + at, 4096), early));
    v128.store(track + mirror, f32x4.sub(v128.load(track + mirror, 4096), late));
    v128.store(track + at, reversed(f32x4.mul(lower, v128.load(falling + mirror))), 4096);
    v128.store(track + mirror, f32x4.mul(lower, reversedAt(falling + at)), 4096);
  }
}

export function synthesise(channel: usize, track: usize): void {
  const before = u32(load<u8>(track, 8192)) << 12;
  const shape = field(channel, SHAPE) << 12;
  store<u8>(track, field(channel, SHAPE), 8192);
  if (isShort(channel)) {
    memory.copy(track, track + 4096, 4096);
    memory.fill(track + 4096, 0, 4096);
    const slopes = SHORT_WINDOWS + SHORT_START;
    for (let at: usize = 0; at < 4096; at += 512)
      addWindow(track + SHORT_START + at, channel + LINES + at, 128, slopes + (at ? shape : before), slopes + shape);
    return;
  }
  const sequence = field(channel, SEQUENCE);
  const rising = (sequence === LONG_STOP ? SHORT_WINDOWS : WINDOWS) + before;
  overlapLong(track, channel + LINES, rising, (sequence === LONG_START ? SHORT_WINDOWS : WINDOWS) + shape);
}
