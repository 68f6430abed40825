// A DST encoder for the tests. It can use every feature of the format, and shares no code with the decoder.
import { dffChunk, dffFile } from './dsd-files.ts';
import { designFilter, HISTORY, predict, signsOf, strengthOf, tableOf } from './dst-model.ts';

const FILTER_PREDICTORS = [[-8], [-16, 8], [-9, -5, 6]];
const TABLE_PREDICTORS = [[-8], [-16, 8], [-24, 24, -8]];

const widthOf = (highest) => (highest === 0 ? 0 : highest.toString(2).length);
const allAlike = (items) => items.every((item) => JSON.stringify(item) === JSON.stringify(items[0]));

function put(bits, value, width = 1) {
  for (let bit = width - 1; bit >= 0; bit--) bits.push((value >> bit) & 1);
}

function putSegments(bits, { lengths, unit }, frameBytes, shortestBytes) {
  const same = allAlike(lengths);
  put(bits, same);
  let unitWritten = false;
  for (const channel of same ? [lengths[0]] : lengths) {
    let room = frameBytes - shortestBytes;
    for (const length of channel) {
      put(bits, 0);
      if (!unitWritten) put(bits, unit, widthOf(frameBytes - shortestBytes));
      unitWritten = true;
      put(bits, length, widthOf(Math.floor(room / unit)));
      room -= length * unit;
    }
    put(bits, 1);
  }
}

function putMap(bits, map) {
  const same = allAlike(map);
  put(bits, same);
  let count = 1;
  for (const number of (same ? map[0] : map.flat()).slice(1)) {
    put(bits, number, widthOf(count));
    if (number === count) count++;
  }
}

function putList(bits, values, weights, width, offset) {
  const coded = weights !== undefined && weights.length < values.length;
  put(bits, coded);
  if (coded) put(bits, weights.length - 1, 2);
  for (const value of coded ? values.slice(0, weights.length) : values) put(bits, value - offset, width);
  if (!coded) return;
  const lowBits = width - 5;
  put(bits, lowBits, 3);
  for (let at = weights.length; at < values.length; at++) {
    const x = weights.reduce((sum, weight, back) => sum + weight * values[at - 1 - back], 0);
    const residual = values[at] + (x >= 0 ? Math.trunc((x + 4) / 8) : -Math.trunc((3 - x) / 8));
    for (let zeros = Math.abs(residual) >> lowBits; zeros > 0; zeros--) put(bits, 0);
    put(bits, 1);
    put(bits, Math.abs(residual), lowBits);
    if (residual !== 0) put(bits, residual < 0);
  }
}

/** Adds up the interval's low end as wide digits, and carries once at the end. */
function arithmeticCoder(symbols) {
  const digits = new Int32Array(symbols * 8 + 32);
  let [range, last] = [4095, 12];
  const carried = (extra) => {
    const bits = new Uint8Array(last + 1);
    for (let at = last, carry = extra; at >= 0; at--) {
      carry += digits[at];
      bits[at] = carry & 1;
      carry >>= 1;
    }
    return bits;
  };
  return {
    encode(hit, chance) {
      const miss = ((range >> 8) | ((range >> 7) & 1)) * chance;
      if (!hit) digits[last] += range - miss;
      for (range = hit ? range - miss : miss; range < 2048; range *= 2) last++;
    },
    /** The shortest number in the interval, or else its low end in full. */
    finish(shortest) {
      const [low, high] = [carried(0), carried(range - 1)];
      if (!shortest) return low;
      const differs = low.findIndex((bit, at) => bit !== high[at]);
      return low.includes(1, differs) ? high.subarray(0, differs + 1) : low.subarray(0, low.lastIndexOf(1) + 1);
    },
  };
}

/** Calls `visit(channel, from, to, listNumber)` for each segment, in bits. */
function eachSegment({ lengths, unit, map }, frameBytes, visit) {
  map.forEach((numbers, channel) => {
    let from = 0;
    numbers.forEach((number, index) => {
      const to = index < lengths[channel].length ? from + lengths[channel][index] * unit * 8 : frameBytes * 8;
      visit(channel, from, to, number);
      from = to;
    });
  });
}

/**
 * Codes one interleaved frame. `filterPlan` and `tablePlan` are `{ unit, lengths, map }`: for each channel, the
 * lengths in units of all its segments but the last, and the list that each segment uses. `method` 3 stores lists plain.
 */
export function encodeDstFrame(frame, channels, options = {}) {
  const each = (make) => Array.from({ length: channels }, (_, channel) => make(channel));
  const { order = 16, tableLength = 64, method = 0, halfChance = each(() => true), shortest = true } = options;
  const {
    filterPlan = { unit: 1, lengths: each(() => []), map: each((channel) => [channel]) },
    tablePlan = filterPlan,
  } = options;
  const frameBytes = frame.length / channels;
  const signs = each((channel) => signsOf(frame, channel, channels));

  const filters = [];
  const predictions = each(() => new Int16Array(frameBytes * 8));
  eachSegment(filterPlan, frameBytes, (channel, from, to, number) => {
    filters[number] ??= designFilter(signs[channel], Math.max(1, order - number));
    predict(signs[channel], filters[number], from, to, predictions[channel]);
  });
  const isHit = (channel, bit) => predictions[channel][bit] >= 0 === signs[channel][HISTORY + bit] > 0;

  const counts = [];
  eachSegment(tablePlan, frameBytes, (channel, from, to, number) => {
    const { seen, missed } = (counts[number] ??= {
      seen: new Int32Array(tableLength),
      missed: new Int32Array(tableLength),
    });
    for (let bit = from; bit < to; bit++) {
      const strength = strengthOf(predictions[channel][bit], tableLength);
      seen[strength]++;
      if (!isHit(channel, bit)) missed[strength]++;
    }
  });
  const tables = counts.map(tableOf);
  const chances = each(() => new Uint8Array(frameBytes * 8));
  eachSegment(tablePlan, frameBytes, (channel, from, to, number) => {
    for (let bit = from; bit < to; bit++)
      chances[channel][bit] = tables[number][strengthOf(predictions[channel][bit], tableLength)];
  });
  each((channel) => halfChance[channel] && chances[channel].fill(128, 0, filters[filterPlan.map[channel][0]].length));

  const bits = [1];
  const sameSegments = allAlike([filterPlan, tablePlan].map(({ unit, lengths }) => [unit, lengths]));
  put(bits, sameSegments);
  putSegments(bits, filterPlan, frameBytes, 128);
  if (!sameSegments) putSegments(bits, tablePlan, frameBytes, 4);
  const sameMap = allAlike([filterPlan.map, tablePlan.map]);
  put(bits, sameMap);
  putMap(bits, filterPlan.map);
  if (!sameMap) putMap(bits, tablePlan.map);
  each((channel) => put(bits, halfChance[channel]));
  for (const taps of filters) {
    put(bits, taps.length - 1, 7);
    putList(bits, taps, FILTER_PREDICTORS[method], 9, 0);
  }
  for (const table of tables) {
    put(bits, table.length - 1, 6);
    if (table.length > 1) putList(bits, table, TABLE_PREDICTORS[method], 7, 1);
  }

  const coder = arithmeticCoder(frame.length * 8);
  const lowSeven = (filters[0][0] & 127).toString(2).padStart(7, '0');
  coder.encode(true, parseInt(lowSeven.split('').reverse().join(''), 2) + 1);
  for (let bit = 0; bit < frameBytes * 8; bit++)
    for (let channel = 0; channel < channels; channel++) coder.encode(isHit(channel, bit), chances[channel][bit]);
  const code = coder.finish(shortest);

  const bytes = Buffer.alloc(Math.ceil((bits.length + code.length) / 8));
  bits.forEach((bit, at) => (bytes[at >> 3] |= bit << (7 - (at & 7))));
  code.forEach((bit, at) => (bytes[(bits.length + at) >> 3] |= bit << (7 - ((bits.length + at) & 7))));
  return bytes;
}

function uncodedDstFrame(frame) {
  return Buffer.concat([Buffer.alloc(1), frame]);
}

/** Cuts DSD into frames of 1/75 s, each `{ dsd, bytes }`. `options(index)` may give `{ uncoded: true }`. */
export function dstFrames(dsd, { channels = 2, rate = 2822400, options = () => ({}) } = {}) {
  const length = (rate / 600) * channels;
  return Array.from({ length: dsd.length / length }, (_, index) => {
    const frame = dsd.subarray(index * length, (index + 1) * length);
    return {
      dsd: frame,
      bytes: options(index).uncoded ? uncodedDstFrame(frame) : encodeDstFrame(frame, channels, options(index)),
    };
  });
}

/** Long division by x^32 + x^31 + x^4 + 1, a bit at a time. */
function crcOf(dsd) {
  let remainder = 0;
  for (const byte of dsd) {
    remainder ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) remainder = (remainder << 1) ^ (remainder < 0 ? 0x80000011 : 0);
  }
  const bytes = Buffer.alloc(4);
  bytes.writeInt32BE(remainder);
  return bytes;
}

/** A DFF of frames from `dstFrames`. Other options are those of `dffFile`. */
export function dstFile(frames, { crc = false, index = false, claimed = frames.length, after = [], ...options } = {}) {
  const info = Buffer.from([0, 0, 0, 0, 0, 75]);
  info.writeUInt32BE(claimed);
  const chunks = frames.map(({ dsd, bytes }) =>
    Buffer.concat([dffChunk('DSTF', bytes), ...(crc ? [dffChunk('DSTC', crcOf(dsd))] : [])]),
  );
  let position = dffFile(null, { ...options, sound: dffChunk('DST ', dffChunk('FRTE', info)) }).length;
  const entries = Buffer.alloc(frames.length * 12);
  frames.forEach(({ bytes }, at) => {
    entries.writeBigUInt64BE(BigInt(position + 12), at * 12);
    entries.writeUInt32BE(bytes.length, at * 12 + 8);
    position += chunks[at].length;
  });
  const sound = dffChunk('DST ', dffChunk('FRTE', info), Buffer.concat(chunks));
  return dffFile(null, { ...options, sound, after: [...(index ? [dffChunk('DSTI', entries)] : []), ...after] });
}
