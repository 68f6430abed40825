import { speakersOf, type Speaker } from '../../audio.ts';
import type { Wire } from '../types.ts';
import type { Hal } from './hal.ts';

/** CoreAudio's labels that will do for each speaker, best first. Its "surround" pair is the side one in 7.1. */
const LABELS: Record<Speaker, number[]> = {
  FL: [1],
  FR: [2],
  C: [3],
  LFE: [4],
  BL: [33, 5, 10],
  BR: [34, 6, 11],
  BC: [9, 33],
  SL: [10, 5],
  SR: [11, 6],
};

const BY_DESCRIPTIONS = 0;
const BY_BITMAP = 1;
/** The four orders of 5.1, by the top half of their tags. */
const TAGGED_LAYOUTS: Record<number, number[]> = {
  121: [1, 2, 3, 4, 5, 6],
  122: [1, 2, 5, 6, 3, 4],
  123: [1, 3, 2, 5, 6, 4],
  124: [3, 1, 2, 5, 6, 4],
};
const HEAD_BYTES = 12;
const DESCRIPTION_BYTES = 20;

/** The label of each of the device's channels, from an AudioChannelLayout. */
function labelsIn(layout: Buffer | undefined): number[] {
  if (!layout || layout.length < HEAD_BYTES) return [];
  const kind = layout.readUInt32LE(0) >>> 16;
  if (kind === BY_BITMAP)
    return Array.from({ length: 18 }, (_, bit) => bit + 1).filter(
      (label) => (layout.readUInt32LE(4) >> (label - 1)) & 1,
    );
  if (kind !== BY_DESCRIPTIONS) return TAGGED_LAYOUTS[kind] ?? [];
  const length = Math.min(layout.readUInt32LE(8), Math.floor((layout.length - HEAD_BYTES) / DESCRIPTION_BYTES));
  return Array.from({ length }, (_, channel) => layout.readUInt32LE(HEAD_BYTES + DESCRIPTION_BYTES * channel));
}

function preferredPlaces(hal: Hal, object: number, channels: number): number[] {
  if (channels === 2) return hal.integers([object, 'dch2', 'outp']).map((channel) => channel - 1);
  const labels = labelsIn(hal.bytes([object, 'srnd', 'outp']));
  return (speakersOf({ channels }) ?? []).map((speaker) => {
    const place = LABELS[speaker].map((label) => labels.indexOf(label)).find((index) => index >= 0) ?? -1;
    if (place >= 0) labels[place] = 0;
    return place;
  });
}

/**
 * The device's channel, from 0, for each of the wire's: as the speakers are set in Audio MIDI Setup, or else in order.
 * The channels of DoP pairs are no speakers.
 */
export function channelPlaces(hal: Hal, object: number, { mode, channels }: Wire): number[] {
  const places = mode === 'dop-pair' || channels === 1 ? [] : preferredPlaces(hal, object, channels);
  const isWhole = new Set(places).size === channels && places.length === channels && Math.min(...places) >= 0;
  return isWhole ? places : Array.from({ length: channels }, (_, channel) => channel);
}
