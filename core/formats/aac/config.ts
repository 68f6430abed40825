// What an AAC stream says of itself: the AudioSpecificConfig and program element of ISO/IEC 14496-3.
import type { Speaker } from '../../audio.ts';

/** One or two channels that are coded together. `name` is the kind times 16 plus the tag, where the stream fixes it. */
export interface Element {
  name?: number;
  speakers: Speaker[];
}

export interface AacConfig {
  /** Of the core, without band replication. */
  rate: number;
  rateIndex: number;
  /** Undefined where the layout has a speaker that Onebit does not know, or coupling channels. */
  elements?: Element[];
  /** Whether the core is AAC-LC with 1024 samples to a packet. */
  isLowComplexity: boolean;
  /** Where the stream announces HE-AAC. */
  replicatedRate?: number;
}

export type ReadBits = (count: number) => number;

export const RATES: readonly number[] = [
  96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000, 7350,
];
export const LOW_COMPLEXITY = 2;
const [BAND_REPLICATION, PARAMETRIC_STEREO] = [5, 29];
const EXTENSION_SYNC = 0x2b7;
const [PAIR, LOW_FREQUENCY] = [1, 3];

/** By channel configuration. The standard puts the second pair of 7 in front, but encoders use it for the sides. */
const LAYOUTS: Record<number, string> = {
  1: 'C',
  2: 'FL+FR',
  3: 'C FL+FR',
  4: 'C FL+FR BC',
  5: 'C FL+FR BL+BR',
  6: 'C FL+FR BL+BR LFE',
  7: 'C FL+FR SL+SR BL+BR LFE',
  11: 'C FL+FR SL+SR BC LFE',
  12: 'C FL+FR SL+SR BL+BR LFE',
};

/** Past the end it gives zeros. A count of -1 moves on to the next whole byte. */
export function bitReader(bytes: Uint8Array): ReadBits {
  let at = 0;
  return (count) => {
    let value = 0;
    for (const end = at + (count < 0 ? -at & 7 : count); at < end; at++)
      value = 2 * value + ((bytes[at >> 3] >> (7 - (at & 7))) & 1);
    return value;
  };
}

export function standardElements(configuration: number): Element[] | undefined {
  return LAYOUTS[configuration]?.split(' ').map((element) => ({ speakers: element.split('+') as Speaker[] }));
}

/** Gives each element the first of the places that suits its width and is still free. */
function seat(names: number[], places: string, taken: Set<string>): (Element | undefined)[] {
  return names.map((name) => {
    const place = places.split(' ').find((place) => place.includes('+') === (name >> 4 === PAIR) && !taken.has(place));
    if (place) taken.add(place);
    return place ? { name, speakers: place.split('+') as Speaker[] } : undefined;
  });
}

export function readProgram(read: ReadBits): Element[] | undefined {
  read(10);
  const [frontCount, sideCount, backCount, lowCount, dataCount, couplingCount] = [4, 4, 4, 2, 3, 4].map(read);
  for (const bits of [4, 4, 3]) if (read(1)) read(bits);
  const [front, side, back] = [frontCount, sideCount, backCount].map((length) => Array.from({ length }, () => read(5)));
  const low = Array.from({ length: lowCount }, () => 16 * LOW_FREQUENCY + read(4));
  read(4 * dataCount + 5 * couplingCount);
  read(-1);
  read(8 * read(8));
  if (couplingCount > 0) return undefined;
  const all = [...front, ...side, ...back, ...low];
  if (all.length === 2 && all.every((name) => name < 16))
    return all.map((name, index) => ({ name, speakers: [index === 0 ? 'FL' : 'FR'] }));
  const taken = new Set<string>();
  const elements = [
    ...seat(front, 'C FL+FR', taken),
    ...seat(side, 'SL+SR', taken),
    ...seat(back, back.filter((name) => name >= 16).length > 1 ? 'SL+SR BL+BR BC' : 'BL+BR BC', taken),
    ...seat(low, 'LFE', taken),
  ];
  const isKnown = elements.every((element) => element !== undefined);
  return isKnown && elements.length > 0 && elements.flatMap(({ speakers }) => speakers).length <= 8
    ? elements
    : undefined;
}

function readType(read: ReadBits): number {
  const type = read(5);
  return type === 31 ? 32 + read(6) : type;
}

/** A rate that is not in the list takes the tables of the nearest that is. */
function readRate(read: ReadBits): Pick<AacConfig, 'rate' | 'rateIndex'> {
  const index = read(4);
  if (index < 15) return { rate: RATES[index] ?? 0, rateIndex: index };
  const rate = read(24);
  return { rate, rateIndex: RATES.findIndex((listed, at) => rate * rate >= listed * (RATES[at + 1] ?? 0)) };
}

export function parseConfig(bytes: Uint8Array): AacConfig {
  const read = bitReader(bytes);
  let type = readType(read);
  const core = readRate(read);
  const configuration = read(4);
  let replicatedRate: number | undefined;
  if (type === BAND_REPLICATION || type === PARAMETRIC_STEREO) {
    replicatedRate = readRate(read).rate;
    type = readType(read);
  }
  const hasShortPackets = read(1) === 1;
  if (read(1)) read(14);
  read(1);
  const elements = configuration === 0 ? readProgram(read) : standardElements(configuration);
  if (read(11) === EXTENSION_SYNC && readType(read) === BAND_REPLICATION && read(1))
    replicatedRate = readRate(read).rate;
  return { ...core, elements, isLowComplexity: type === LOW_COMPLEXITY && !hasShortPackets, replicatedRate };
}
