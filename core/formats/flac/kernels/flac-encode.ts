// Codes one block of FLAC, which RFC 9639 calls a frame (section 9). A block depends on nothing before it.
import { alignToByte, crc16, crc8, startWriting, writeBits, written } from './flac-encode/bit-writer';
import { bestFixedOrder, BLOCK, fixedError } from './flac-encode/predictor';
import { writeSubframe } from './flac-encode/subframe';

const INPUT = memory.data(4 * 8 * 4096, 16);
const OUTPUT = memory.data(4 * 8 * 4096 + 256, 16);
const LEFT = memory.data(8 * 4100, 16);
const RIGHT = memory.data(8 * 4100, 16);
const MID = memory.data(8 * 4100, 16);
const SIDE = memory.data(8 * 4100, 16);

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

/** About the bits that a sample will take. `used` has every bit that any sample sets: low ones that none does are free. */
function roughSize(signal: usize, frames: u32, used: i32): f64 {
  bestFixedOrder(signal, frames);
  return Math.log2(1 + fixedError / f64(frames) / f64(u64(1) << ctz(used)));
}

function chooseStereo(frames: u32, bits: u32): u32 {
  let used = i32x4.splat(0);
  for (let at: usize = 0; at < usize(frames << 3); at += 8) {
    const left = load<i32>(INPUT + at) >> (32 - bits);
    const right = load<i32>(INPUT + at, 4) >> (32 - bits);
    store<f64>(LEFT + at, f64(left));
    store<f64>(RIGHT + at, f64(right));
    store<f64>(MID + at, f64((left + right) >> 1));
    store<f64>(SIDE + at, f64(left - right));
    used = v128.or(used, i32x4(left, right, (left + right) >> 1, left - right));
  }
  const left = roughSize(LEFT, frames, i32x4.extract_lane(used, 0));
  const right = roughSize(RIGHT, frames, i32x4.extract_lane(used, 1));
  const mid = roughSize(MID, frames, i32x4.extract_lane(used, 2));
  const partner = min(mid, min(left, right));
  if (partner + roughSize(SIDE, frames, i32x4.extract_lane(used, 3)) >= left + right) return LEFT_RIGHT;
  return partner === left ? LEFT_SIDE : partner === right ? SIDE_RIGHT : MID_SIDE;
}

/** Takes interleaved samples, at the top of 32 bits, from `inputAddress`. Gives the length put at `outputAddress`. */
export function encodeBlock(frames: u32, channels: u32, bits: u32, rate: u32, blockNumber: u32): usize {
  startWriting(OUTPUT);
  // The difference of two channels needs one bit more than they do.
  if (channels === 2 && bits < 32) {
    const stereo = chooseStereo(frames, bits);
    writeHeader(frames, stereo, bits, rate, blockNumber);
    if (stereo === SIDE_RIGHT) writeSubframe(SIDE, frames, bits + 1);
    else writeSubframe(stereo === MID_SIDE ? MID : LEFT, frames, bits);
    if (stereo === LEFT_SIDE || stereo === MID_SIDE) writeSubframe(SIDE, frames, bits + 1);
    else writeSubframe(RIGHT, frames, bits);
  } else {
    writeHeader(frames, channels - 1, bits, rate, blockNumber);
    for (let channel: u32 = 0; channel < channels; channel++) {
      for (let frame: u32 = 0; frame < frames; frame++)
        store<f64>(LEFT + (frame << 3), f64(load<i32>(INPUT + ((frame * channels + channel) << 2)) >> (32 - bits)));
      writeSubframe(LEFT, frames, bits);
    }
  }
  alignToByte();
  writeBits(crc16(OUTPUT, written()), 16);
  return written() - OUTPUT;
}
