// Decodes the arithmetic code of a DST frame. The host reads the frame's header, and calls decodeSpan for each
// stretch in which no channel changes its filter or table.
import { crcOf, prepareCrc } from './dst/crc';
import { allocateModel, evenTable, filterAt, list, tableAt, WITHIN_BYTE } from './dst/model';

export { setFilter, setTable } from './dst/model';

const MOST_CHANNELS = 6;
const HISTORY_BYTES: usize = 16;
/** Every frame starts from 0xAA with the latest bit lowest, which is how output bytes are ordered too. */
const FIRST_HISTORY: u8 = 0xaa;
// An encoder drops the zeros that end its code, and the decoder reads on into them. Except in digital silence,
// each bit past the twelfth is half as likely as the one before.
const USUAL_ZEROS: u32 = 22;
const MOST_ZEROS: u32 = 64;
const ZERO_PADDING: usize = 128;

const filterOf = memory.data(MOST_CHANNELS * 4, 16);
/** For each channel, a 1 and then the bits so far of its current byte. */
const startOf = memory.data(MOST_CHANNELS * 4, 16);
// These hold, for each channel, a value for each bit of the current byte.
const tableOf = memory.data(MOST_CHANNELS * 8 * 4, 16);
const earlierShares = memory.data(MOST_CHANNELS * 8 * 2, 16);

let channels: usize = 0;
let code: usize = 0;
let output: usize = 0;
/** The code again, last byte first, so that a little-endian load gives the earliest bit highest. */
let reversedEnd: usize = 0;

// The coder's 12-bit registers sit at the top of 64 bits. Below `value` wait the next bits of the code.
let range: u64 = 0;
let value: u64 = 0;
let position: u32 = 0;
let codeEnd: u32 = 0;

/** The byte of each channel at which the decoder read further than is usual; 0 if it did not. */
export let overrunAt: usize = 0;
/** It read impossibly far while the code still had a value. */
export let ranOut: bool = false;

export function setUp(channelCount: usize, frameBytes: usize, longestCode: usize): void {
  channels = channelCount;
  allocateModel();
  prepareCrc();
  const padded = longestCode + ZERO_PADDING + 16;
  code = heap.alloc(padded);
  reversedEnd = heap.alloc(padded) + padded;
  output = heap.alloc((HISTORY_BYTES + frameBytes) * channels) + HISTORY_BYTES * channels;
  memory.fill(output - HISTORY_BYTES * channels, FIRST_HISTORY, HISTORY_BYTES * channels);
}

export function listAddress(): usize {
  return list;
}

export function codeAddress(): usize {
  return code;
}

export function outputAddress(): usize {
  return output;
}

export function bitsRead(): u32 {
  return position;
}

export function crc(length: usize): u32 {
  return crcOf(output, length);
}

/** At least 57 bits of the code. */
function bitsAt(bit: u32): u64 {
  return load<u64>(reversedEnd - 8 - (bit >> 3)) << (bit & 7);
}

/** The part of the range that stands for a wrong prediction. */
function missRange(whole: u64, chance: u64): u64 {
  return ((whole >> 60) | ((whole >> 59) & 1)) * (chance << 52);
}

export function begin(codeBytes: usize, firstBit: u32, lastBit: u32, firstChance: u32): void {
  memory.fill(code + codeBytes, 0, ZERO_PADDING + 16);
  for (let at: usize = 0; at < codeBytes + ZERO_PADDING; at += 16) {
    const bytes = v128.load(code + at);
    v128.store(
      reversedEnd - 16 - at,
      i8x16.shuffle(bytes, bytes, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0),
    );
  }
  codeEnd = lastBit;
  overrunAt = 0;
  ranOut = false;
  range = (4095 as u64) << 52;
  value = bitsAt(firstBit);
  const miss = missRange(range, firstChance);
  range -= miss;
  if (value >= range) {
    value -= range;
    range = miss;
  }
  const shift = clz(range);
  range <<= shift;
  value <<= shift;
  position = firstBit + 12 + (shift as u32);
}

/** The first `evenBits` bits of each byte of the span are coded as equally likely. */
export function assign(channel: usize, filter: usize, table: usize, evenBits: i32): void {
  store<usize>(filterOf + channel * 4, filterAt(filter));
  for (let bit = 0; bit < 8; bit++)
    store<usize>(tableOf + channel * 32 + bit * 4, bit < evenBits ? evenTable() : tableAt(table));
}

function fourShares(filter: usize, latest: usize, stride: usize): v128 {
  const first = v128.load(filter + ((load<u8>(latest) as usize) << 4));
  const second = v128.load(filter + ((load<u8>(latest - stride) as usize) << 4), 4096);
  const third = v128.load(filter + ((load<u8>(latest - 2 * stride) as usize) << 4), 8192);
  const fourth = v128.load(filter + ((load<u8>(latest - 3 * stride) as usize) << 4), 12288);
  return i16x8.add(first, i16x8.add(second, i16x8.add(third, fourth)));
}

function predictByte(channel: usize, frame: usize, stride: usize): void {
  const filter = load<usize>(filterOf + channel * 4);
  const latest = frame + channel - stride;
  let sum = inline.always(fourShares(filter + 49152, latest - 12 * stride, stride));
  sum = i16x8.add(sum, inline.always(fourShares(filter + 32768, latest - 8 * stride, stride)));
  sum = i16x8.add(sum, inline.always(fourShares(filter + 16384, latest - 4 * stride, stride)));
  sum = i16x8.add(sum, inline.always(fourShares(filter, latest, stride)));
  v128.store(earlierShares + channel * 16, sum);
}

function decodeBytes(from: usize, to: usize, stride: usize): void {
  let whole = range;
  let rest = value;
  let next = position;
  for (let frame = output + from * stride; frame < output + to * stride; frame += stride) {
    for (let channel: usize = 0; channel < stride; channel++) {
      inline.always(predictByte(channel, frame, stride));
      store<u32>(startOf + channel * 4, 1);
    }
    for (let bit: usize = 0; bit < 8; bit++) {
      // A bit takes at most 8 bits of code, so one refill lasts for six channels.
      rest |= inline.always(bitsAt(next)) >> 12;
      for (let channel: usize = 0; channel < stride; channel++) {
        const start = load<u32>(channel * 4, startOf);
        const within = load<u16>(load<usize>(channel * 4, filterOf) + start * 2, WITHIN_BYTE) as u32;
        const prediction = ((load<u16>(channel * 16 + bit * 2, earlierShares) as u32) + within) & 0xffff;
        const miss = inline.always(
          missRange(whole, load<u8>(load<usize>(channel * 32 + bit * 4, tableOf) + prediction)),
        );
        const hit = whole - miss;
        const missed = rest >= hit;
        store<u32>(channel * 4, start * 2 + ((prediction >> 15) ^ (missed as u32)), startOf);
        whole = select<u64>(miss, hit, missed);
        rest = select<u64>(rest - hit, rest, missed);
        const shift = clz(whole);
        whole <<= shift;
        rest <<= shift;
        next += shift as u32;
      }
    }
    for (let channel: usize = 0; channel < stride; channel++)
      store<u8>(frame + channel, load<u32>(channel * 4, startOf));
    if (next <= codeEnd + USUAL_ZEROS) continue;
    if (overrunAt === 0) overrunAt = (frame - output) / stride + 1;
    if (next <= codeEnd + MOST_ZEROS) continue;
    if (rest !== 0) ranOut = true;
    next = codeEnd + MOST_ZEROS;
  }
  range = whole;
  value = rest;
  position = next;
}

/** Decodes these bytes of every channel. The usual counts get code of their own, in which distances are constants. */
export function decodeSpan(from: usize, to: usize): void {
  if (channels === 2) inline.always(decodeBytes(from, to, 2));
  else if (channels === 6) inline.always(decodeBytes(from, to, 6));
  else decodeBytes(from, to, channels);
}
