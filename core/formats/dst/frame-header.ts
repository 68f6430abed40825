// What precedes the arithmetic code in a coded DST frame (ISO/IEC 14496-3, subpart 10).

/** Its message says what is wrong with the frame. */
export class DamagedFrame extends Error {}

export interface FrameShape {
  channels: number;
  /** The bytes of one channel. */
  frameBytes: number;
}

export interface Segment {
  /** The byte of the channel before which it ends. */
  end: number;
  /** The filter or probability table that it uses. */
  uses: number;
}

export interface FrameHeader {
  /** For each channel, its segments in order. */
  filterSegments: Segment[][];
  tableSegments: Segment[][];
  /** For each channel, how many bits at its start are coded as equally likely. */
  evenBits: number[];
  filters: number[][];
  /** The chance, in 256ths, that a prediction is wrong, by its strength. */
  tables: number[][];
  /** The bit of the frame at which the arithmetic code starts. */
  codeStart: number;
}

interface SegmentRules {
  most: number;
  shortestBytes: number;
}

interface ListCoding {
  lowest: number;
  highest: number;
  readPlain(bits: BitReader): number;
  /** For each method, the weights in eighths of the values before, latest first. */
  predictors: number[][];
}

const FILTER_SEGMENTS: SegmentRules = { most: 4, shortestBytes: 128 };
const TABLE_SEGMENTS: SegmentRules = { most: 8, shortestBytes: 4 };
const FILTER_CODING: ListCoding = {
  lowest: -256,
  highest: 255,
  readPlain: (bits) => (bits.read(9) << 23) >> 23,
  predictors: [[8], [16, -8], [9, 5, -6]],
};
const TABLE_CODING: ListCoding = {
  lowest: 1,
  highest: 128,
  readPlain: (bits) => bits.read(7) + 1,
  predictors: [[8], [16, -8], [24, -24, 8]],
};

function check(holds: boolean, what: string): void {
  if (!holds) throw new DamagedFrame(`a DST frame's ${what}`);
}

class BitReader {
  readonly bytes: Uint8Array;
  position = 0;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  flag(): boolean {
    const at = this.position++;
    if (at >> 3 >= this.bytes.length) throw new DamagedFrame('a DST frame ends inside its header');
    return ((this.bytes[at >> 3] << (at & 7)) & 0x80) !== 0;
  }

  read(count: number): number {
    let value = 0;
    for (let bit = 0; bit < count; bit++) value = value * 2 + (this.flag() ? 1 : 0);
    return value;
  }

  /** A field just wide enough to hold `highest`. */
  readUpTo(highest: number): number {
    return this.read(32 - Math.clz32(highest));
  }

  readRice(lowBits: number): number {
    let high = 0;
    while (!this.flag()) high++;
    const size = high * 2 ** lowBits + this.read(lowBits);
    return size > 0 && this.flag() ? -size : size;
  }
}

/** For each channel, where its segments end. */
function readSegmentEnds(bits: BitReader, { channels, frameBytes }: FrameShape, rules: SegmentRules): number[][] {
  const latestEnd = frameBytes - rules.shortestBytes;
  let unit: number | undefined;
  const readChannel = (): number[] => {
    const ends: number[] = [];
    for (let end = 0; !bits.flag();) {
      unit ??= bits.readUpTo(latestEnd);
      check(unit > 0, 'segments have no length');
      const length = unit * bits.readUpTo(Math.floor((latestEnd - end) / unit));
      end += length;
      check(length >= rules.shortestBytes && end <= latestEnd && ends.push(end) < rules.most, 'segments do not fit');
    }
    return [...ends, frameBytes];
  };
  const shared = bits.flag() ? readChannel() : undefined;
  return Array.from({ length: channels }, () => shared ?? readChannel());
}

/** Each segment names a list that was named before, or the next new one. */
function readMap(bits: BitReader, ends: number[][]): Segment[][] {
  let named = 0;
  const readChannel = (channelEnds: number[]): Segment[] =>
    channelEnds.map((end) => {
      const uses = bits.readUpTo(named);
      check(uses <= named && uses < 2 * ends.length, 'map names a list that it lacks');
      if (uses === named) named++;
      return { end, uses };
    });
  return bits.flag() ? copyMap(Array(ends.length).fill(readChannel(ends[0])), ends) : ends.map(readChannel);
}

function copyMap(model: Segment[][], ends: number[][]): Segment[][] {
  return ends.map((channelEnds, channel) => {
    check(channelEnds.length === model[channel].length, 'maps do not match its segments');
    return channelEnds.map((end, index) => ({ end, uses: model[channel][index].uses }));
  });
}

function readList(bits: BitReader, length: number, coding: ListCoding): number[] {
  const values: number[] = [];
  const weights = bits.flag() ? coding.predictors[bits.read(2)] : null;
  check(weights !== undefined, 'lists use an unknown coding');
  while (values.length < (weights?.length ?? length)) values.push(coding.readPlain(bits));
  if (!weights) return values;
  const lowBits = bits.read(3);
  while (values.length < length) {
    let eighths = 0;
    for (let back = 0; back < weights.length; back++) eighths += weights[back] * values[values.length - 1 - back];
    const value = ((eighths + 3) >> 3) + bits.readRice(lowBits);
    check(value >= coding.lowest && value <= coding.highest, 'coefficients are out of range');
    values.push(value);
  }
  return values.slice(0, length);
}

function listsUsed(map: Segment[][]): { length: number } {
  return { length: 1 + Math.max(...map.flat().map(({ uses }) => uses)) };
}

export function readFrameHeader(frame: Uint8Array, shape: FrameShape): FrameHeader {
  const bits = new BitReader(frame);
  bits.flag();
  const sameSegments = bits.flag();
  const filterEnds = readSegmentEnds(bits, shape, FILTER_SEGMENTS);
  const tableEnds = sameSegments ? filterEnds : readSegmentEnds(bits, shape, TABLE_SEGMENTS);
  const sameMap = bits.flag();
  const filterSegments = readMap(bits, filterEnds);
  const tableSegments = sameMap ? copyMap(filterSegments, tableEnds) : readMap(bits, tableEnds);
  const startsEven = filterSegments.map(() => bits.flag());

  const filters = Array.from(listsUsed(filterSegments), () => readList(bits, bits.read(7) + 1, FILTER_CODING));
  const tables = Array.from(listsUsed(tableSegments), () => {
    const length = bits.read(6) + 1;
    return length === 1 ? [128] : readList(bits, length, TABLE_CODING);
  });
  // The code's first bit is always zero, and a code of nothing but zeros may be left out altogether.
  const codeStart = bits.position + 1;
  check(bits.position === frame.length * 8 || !bits.flag(), 'code starts wrongly');

  const evenBits = filterSegments.map(([first], channel) => (startsEven[channel] ? filters[first.uses].length : 0));
  return { filterSegments, tableSegments, evenBits, filters, tables, codeStart };
}
