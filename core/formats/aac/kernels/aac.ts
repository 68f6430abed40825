// Decodes one packet of AAC-LC (ISO/IEC 14496-3, subpart 4) to 1024 frames.
import { end, moveTo, OUTPUT, overran, peek, position, readBits } from '../../kernels/lossless/workspace';
import { BAND_TABLES, FIRST, SECOND } from './aac/channel';
import { HUFFMAN_TABLES } from './aac/huffman';
import { readSpectrum, seedNoise } from './aac/spectrum';
import { readPair } from './aac/stereo';
import { synthesise, TRACK_BYTES, TRACKS, WINDOWS } from './aac/synthesis';
import { applyFilters } from './aac/temporal-filter';

export { outputAddress, reserveInput, startInput } from '../../kernels/lossless/workspace';

const SOUND = 0;
const DAMAGED = 1;
const BAND_REPLICATION = 2;
/** Coupling channels, or other channels than were announced. */
const OTHER_CHANNELS = 3;

const PAIR: u32 = 1;
const COUPLING: u32 = 2;
const DATA: u32 = 4;
const PROGRAM: u32 = 5;
const FILL: u32 = 6;
const END: u32 = 7;

/** For each element: its kind times 16 plus its tag, or ANY_TAG; its count of channels; and where they go. */
const ELEMENTS = memory.data(8 * 4);
const ANY_TAG: u32 = 255;
/** A packet has no checksum, but no music is 18 dB over full scale. */
const LOUDEST: f32 = 8;

let channels: u32 = 0;
let elementCount: u32 = 0;

export function huffmanAddress(): usize {
  return HUFFMAN_TABLES;
}

export function windowsAddress(): usize {
  return WINDOWS;
}

export function bandsAddress(): usize {
  return BAND_TABLES;
}

export function addElement(name: u32, width: u32, first: u32, second: u32): void {
  store<u32>(ELEMENTS + (elementCount++ << 2), name | (width << 8) | (first << 16) | (second << 24));
  channels += width;
}

/** Forgets the packet before. */
export function reset(): void {
  memory.fill(TRACKS, 0, channels * TRACK_BYTES);
}

function skipBytes(count: u32, isAligned: bool): void {
  moveTo((isAligned ? (position + 7) & ~7 : position) + (count << 3));
}

function skipData(): void {
  const isAligned = (readBits(5) & 1) !== 0;
  const count = readBits(8);
  skipBytes(count === 255 ? count + readBits(8) : count, isAligned);
}

/** The caller has read the layout already. */
function skipProgram(): void {
  readBits(10);
  let listBits = 5 * (readBits(4) + readBits(4) + readBits(4));
  listBits += 4 * (readBits(2) + readBits(3)) + 5 * readBits(4);
  for (let mixdown = 0; mixdown < 3; mixdown++) if (readBits(1)) readBits(mixdown < 2 ? 4 : 3);
  moveTo((position + listBits + 7) & ~7);
  skipBytes(readBits(8), false);
}

/** Says whether it was the data of HE-AAC. */
function skipFill(): bool {
  let count = readBits(4);
  if (count === 15) count += readBits(8) - 1;
  const kind = count > 0 && !overran() ? u32(peek(position) >> 60) : 0;
  skipBytes(count, false);
  return kind === 13 || kind === 14;
}

function findElement(name: u32, width: u32, seen: u32): u32 {
  let index: u32 = 0;
  for (; index < elementCount; index++) {
    const wanted = u32(load<u8>(ELEMENTS + (index << 2)));
    const fits = u32(load<u8>(ELEMENTS + (index << 2), 1)) === width && (wanted === ANY_TAG || wanted === name);
    if (fits && (seen & (1 << index)) === 0) break;
  }
  return index;
}

function readElements(): i32 {
  let seen: u32 = 0;
  let isReplicated = false;
  for (let kind = readBits(3); kind !== END; kind = readBits(3)) {
    if (overran()) return DAMAGED;
    if (kind === DATA) skipData();
    else if (kind === PROGRAM) skipProgram();
    else if (kind === FILL) isReplicated = skipFill() || isReplicated;
    else {
      const width: u32 = kind === PAIR ? 2 : 1;
      const index = findElement((kind << 4) | readBits(4), width, seen);
      if (kind === COUPLING || index === elementCount) return OTHER_CHANNELS;
      seen |= 1 << index;
      if (!(kind === PAIR ? readPair() : readSpectrum(FIRST, false))) return DAMAGED;
      for (let side: u32 = 0; side < width; side++) {
        applyFilters(side ? SECOND : FIRST);
        synthesise(side ? SECOND : FIRST, TRACKS + u32(load<u8>(ELEMENTS + (index << 2) + side, 2)) * TRACK_BYTES);
      }
    }
  }
  if (overran() || seen === 0) return DAMAGED;
  // Damage seldom leaves the end where it belongs. Some encoders pad a packet with zeros.
  const rest = (position + 7) & ~7;
  if (end - rest > 16 && peek(rest) !== 0) return DAMAGED;
  if (popcnt(seen) < elementCount) return OTHER_CHANNELS;
  return isReplicated ? BAND_REPLICATION : SOUND;
}

/** Doubling a number's bits drops its sign, and leaves sizes in order with NaN above all. */
function sizesAt(at: usize): v128 {
  const values = v128.load(at);
  return i32x4.add(values, values);
}

function isWithinReason(): bool {
  let most = i32x4.splat(0);
  for (let track = TRACKS; track < TRACKS + channels * TRACK_BYTES; track += TRACK_BYTES) {
    for (let at = track; at < track + 8192; at += 64) {
      const early = i32x4.max_u(inline.always(sizesAt(at)), inline.always(sizesAt(at + 16)));
      const late = i32x4.max_u(inline.always(sizesAt(at + 32)), inline.always(sizesAt(at + 48)));
      most = i32x4.max_u(most, i32x4.max_u(early, late));
    }
  }
  return i32x4.all_true(i32x4.le_u(most, i32x4.splat(reinterpret<i32>(LOUDEST) << 1)));
}

function storeTwoFrames(output: usize, frames: v128): void {
  v128.store(output, f64x2.promote_low_f32x4(frames));
  v128.store(output, f64x2.promote_low_f32x4(v128.shuffle<f64>(frames, frames, 1, 1)), 16);
}

function interleave(output: usize): void {
  if (channels === 2) {
    for (let at = TRACKS; at < TRACKS + 4096; at += 16, output += 64) {
      const left = v128.load(at);
      const right = v128.load(at, TRACK_BYTES);
      inline.always(storeTwoFrames(output, v128.shuffle<f32>(left, right, 0, 4, 1, 5)));
      inline.always(storeTwoFrames(output + 32, v128.shuffle<f32>(left, right, 2, 6, 3, 7)));
    }
    return;
  }
  for (let at = TRACKS; at < TRACKS + 4096; at += 4) {
    for (let channel: u32 = 0; channel < channels; channel++, output += 8)
      store<f64>(output, load<f32>(at + channel * TRACK_BYTES));
  }
}

/** Fills the output's stretch number `place`: with silence, unless the result is SOUND or BAND_REPLICATION. */
export function decodePacket(packet: u32, place: u32): i32 {
  seedNoise(packet);
  let result = readElements();
  if (!isWithinReason()) result = DAMAGED;
  if (result !== SOUND && result !== BAND_REPLICATION) reset();
  interleave(OUTPUT + ((place * channels) << 13));
  return result;
}
