// Codes one block of FLAC, which RFC 9639 calls a frame (section 9). A block depends on nothing before it.
import { crc16 } from '../../kernels/lossless/crc16';
import { alignToByte, crc8, startWriting, writeBits, written } from './flac-encode/bit-writer';
import { bestFixedOrder, BLOCK, fixedError } from './flac-encode/predictor';
import { writeSubframe } from './flac-encode/subframe';

const INPUT = memory.data(4 * 8 * 4096 + 32, 16);
const OUTPUT = memory.data(4 * 8 * 4096 + 256, 16);
const PLANE_BYTES: usize = 8 * 4104;
const LEFT = memory.data(4 * i32(PLANE_BYTES), 16);
const RIGHT: usize = LEFT + PLANE_BYTES;
const MID: usize = RIGHT + PLANE_BYTES;
const SIDE: usize = MID + PLANE_BYTES;
const USED = memory.data(16, 16);
/** Every third sample tells well enough which pair of channels will code shortest. */
const ROUGH_STEP: u32 = 3;

/** The rates that have a code of their own, from 1. */
const CODED_RATES = memory.data<u32>([88200, 176400, 192000, 8000, 16000, 22050, 24000, 32000, 44100, 48000, 96000]);
const RATE_IN_KILOHERTZ: u32 = 12;
const RATE_IN_HERTZ: u32 = 13;
const RATE_IN_TENS: u32 = 14;
const SEE_STREAM_INFO: u32 = 0;

const LEFT_RIGHT: u32 = 1;
const LEFT_SIDE: u32 = 8;
const SIDE_RIGHT: u32 = 9;
const MID_SIDE: u32 = 10;

export function inputAddress(): usize {
  return INPUT;
}

export function outputAddress(): usize {
  return OUTPUT;
}

function rateCode(rate: u32): u32 {
  for (let code: u32 = 1; code < RATE_IN_KILOHERTZ; code++)
    if (load<u32>(CODED_RATES + 4 * (code - 1)) === rate) return code;
  if (rate < 65536) return RATE_IN_HERTZ;
  return rate % 10 === 0 && rate < 655360 ? RATE_IN_TENS : SEE_STREAM_INFO;
}

/** 32 bits has had a code only since 2022, and older decoders do better without it. */
function bitsCode(bits: u32): u32 {
  return bits === 8 ? 1 : bits === 12 ? 2 : bits === 16 ? 4 : bits === 20 ? 5 : bits === 24 ? 6 : SEE_STREAM_INFO;
}

/** In the manner of UTF-8. */
function writeBlockNumber(number: u32): void {
  if (number < 0x80) {
    writeBits(number, 8);
    return;
  }
  const more = (30 - clz(number)) / 5;
  writeBits((0xff80 >> more) | (number >> (6 * more)), 8);
  for (let left = more; left > 0; left--) writeBits(0x80 | ((number >> (6 * (left - 1))) & 0x3f), 8);
}

function writeHeader(frames: u32, channelsCode: u32, bits: u32, rate: u32, blockNumber: u32): void {
  const code = rateCode(rate);
  writeBits(0xfff8, 16);
  writeBits(frames === BLOCK ? 12 : 7, 4);
  writeBits(code, 4);
  writeBits(channelsCode, 4);
  writeBits(bitsCode(bits) << 1, 4);
  writeBlockNumber(blockNumber);
  if (frames !== BLOCK) writeBits(frames - 1, 16);
  if (code >= RATE_IN_HERTZ) writeBits(code === RATE_IN_TENS ? rate / 10 : rate, 16);
  writeBits(crc8(OUTPUT, written()), 8);
}

/** A signed little-endian sample of `width` bytes. */
function sampleAt(at: usize, width: u32): i32 {
  return (load<i32>(at) << (32 - 8 * width)) >> (32 - 8 * width);
}

function storePair(at: usize, pair: v128): void {
  v128.store(at, f64x2.convert_low_i32x4_s(pair));
}

/** Fills the four planes, and leaves in `USED` every bit that each of them sets. */
function splitStereo(frames: u32, width: u32): void {
  for (let byte: u32 = 0; byte < 16; byte++) {
    const sample = ((byte >> 2) & 1) * 2 + (byte >> 3);
    store<u8>(USED + byte, (byte & 3) < 4 - width ? 255 : (sample + 1) * width + (byte & 3) - 4);
  }
  const picks = v128.load(USED);
  // An odd block's last frame stands in for the one after it.
  memory.copy(INPUT + 2 * width * frames, INPUT + 2 * width * (frames - 1), 2 * width);
  let usedApart = i32x4.splat(0);
  let usedMid = i32x4.splat(0);
  let usedSide = i32x4.splat(0);
  for (let at: usize = 0, from = INPUT; at < usize(frames << 3); at += 16, from += 4 * width) {
    const left = i32x4.shr_s(i8x16.swizzle(v128.load(from), picks), 32 - 8 * width);
    const right = v128.shuffle<i64>(left, left, 1, 0);
    const mid = i32x4.shr_s(i32x4.add(left, right), 1);
    const side = i32x4.sub(left, right);
    storePair(LEFT + at, left);
    storePair(RIGHT + at, right);
    storePair(MID + at, mid);
    storePair(SIDE + at, side);
    usedApart = v128.or(usedApart, left);
    usedMid = v128.or(usedMid, mid);
    usedSide = v128.or(usedSide, side);
  }
  const even = v128.shuffle<i32>(usedApart, v128.shuffle<i32>(usedMid, usedSide, 0, 4, 1, 5), 0, 2, 4, 5);
  const odd = v128.shuffle<i32>(usedApart, v128.shuffle<i32>(usedMid, usedSide, 0, 4, 1, 5), 1, 3, 6, 7);
  v128.store(USED, v128.or(even, odd));
}

/** About the bits that a sample of a plane will take. Low bits that no sample sets are free. */
function roughSize(plane: u32, frames: u32): f64 {
  bestFixedOrder(LEFT + plane * PLANE_BYTES, frames, ROUGH_STEP);
  return Math.log2(1 + fixedError / f64(u64(1) << ctz(load<i32>(USED + 4 * plane))));
}

function chooseStereo(frames: u32): u32 {
  const left = roughSize(0, frames);
  const right = roughSize(1, frames);
  const partner = min(roughSize(2, frames), min(left, right));
  if (partner + roughSize(3, frames) >= left + right) return LEFT_RIGHT;
  return partner === left ? LEFT_SIDE : partner === right ? SIDE_RIGHT : MID_SIDE;
}

function writePlane(plane: u32, frames: u32, bits: u32): void {
  writeSubframe(LEFT + plane * PLANE_BYTES, frames, bits + u32(plane === 3), load<i32>(USED + 4 * plane));
}

/** Takes interleaved little-endian samples from `inputAddress`. Gives the length put at `outputAddress`. */
export function encodeBlock(frames: u32, channels: u32, bits: u32, rate: u32, blockNumber: u32): usize {
  startWriting(OUTPUT);
  const width = (bits + 7) >> 3;
  // The difference of two channels needs one bit more than they do.
  if (channels === 2 && bits < 32) {
    splitStereo(frames, width);
    const stereo = chooseStereo(frames);
    writeHeader(frames, stereo, bits, rate, blockNumber);
    writePlane(stereo === SIDE_RIGHT ? 3 : stereo === MID_SIDE ? 2 : 0, frames, bits);
    writePlane(stereo === LEFT_SIDE || stereo === MID_SIDE ? 3 : 1, frames, bits);
  } else {
    writeHeader(frames, channels - 1, bits, rate, blockNumber);
    for (let channel: u32 = 0; channel < channels; channel++) {
      let used = 0;
      for (let frame: u32 = 0; frame < frames; frame++) {
        const sample = sampleAt(INPUT + (frame * channels + channel) * width, width);
        store<f64>(LEFT + (frame << 3), f64(sample));
        used |= sample;
      }
      writeSubframe(LEFT, frames, bits, used);
    }
  }
  alignToByte();
  writeBits(crc16(OUTPUT, written()), 16);
  return written() - OUTPUT;
}
