// The table of contents of one area: stereo or multichannel. Big-endian.
import type { DsdFormat } from '../../audio.ts';
import { LIMITS } from '../limits.ts';
import type { Field } from '../tags/tag-block.ts';
import type { TrackRef } from '../types.ts';
import { isSigned, SECTOR_BYTES, type Sectors, timeAt } from './sectors.ts';
import { trackCodeFields, trackTextFields } from './text.ts';

const SACD_RATE = 2822400;
const DST_FORMAT = 0;
const PLAIN_FORMATS = [2, 3];
const MOST_TOC_SECTORS = 128;
const MOST_TRACKS = 255;

export type AreaName = NonNullable<TrackRef['area']>;

export interface AreaTrack {
  /** In frames of 1/75 s. The pause after a track is part of it, so that the tracks in turn are the whole album. */
  start: number;
  end: number;
  fields(): Field[];
}

export interface Area {
  name: AreaName;
  format: DsdFormat;
  dst: boolean;
  firstSector: number;
  lastSector: number;
  tracks: AreaTrack[];
}

/** The rest of the TOC from the sector with this signature. */
function listIn(toc: Buffer, signature: string, leastSectors = 1): Buffer | undefined {
  for (let at = SECTOR_BYTES; at + leastSectors * SECTOR_BYTES <= toc.length; at += SECTOR_BYTES)
    if (isSigned(toc.subarray(at), signature)) return toc.subarray(at);
  return undefined;
}

function tracksIn(toc: Buffer): AreaTrack[] {
  const [count, characterSet] = [toc[69], toc[90]];
  const times = listIn(toc, 'SACDTRL2');
  const text = listIn(toc, 'SACDTTxt');
  const codes = listIn(toc, 'SACD_IGL', 2);
  if (!times) return [];
  const startOf = (track: number): number => timeAt(times, 8 + 4 * track);
  return Array.from({ length: count }, (_, track) => ({
    start: startOf(track),
    end: track + 1 < count ? startOf(track + 1) : startOf(track) + timeAt(times, 8 + 4 * (MOST_TRACKS + track)),
    fields: () => [
      ...(text ? trackTextFields(text, track, characterSet) : []),
      ...(codes ? trackCodeFields(codes, track) : []),
    ],
  }));
}

/** Undefined where this copy of the TOC is missing or makes no sense. */
export async function readArea(sectors: Sectors, name: AreaName, tocSector: number): Promise<Area | undefined> {
  const head = await sectors.read(tocSector, 1);
  if (!isSigned(head, name === 'stereo' ? 'TWOCHTOC' : 'MULCHTOC')) return undefined;
  const frameFormat = head[21] & 15;
  const channels = head[32];
  const [firstSector, lastSector] = [head.readUInt32BE(72), head.readUInt32BE(76)];
  const tracks = tracksIn(await sectors.read(tocSector, Math.min(head.readUInt16BE(10) || 1, MOST_TOC_SECTORS)));
  const makesSense =
    (frameFormat === DST_FORMAT || PLAIN_FORMATS.includes(frameFormat)) &&
    channels >= 1 &&
    channels <= LIMITS.dsdChannels &&
    firstSector <= lastSector &&
    tracks.length > 0 &&
    tracks.every(({ start, end }) => start <= end);
  if (!makesSense) return undefined;
  const format: DsdFormat = { kind: 'dsd', rate: SACD_RATE, channels };
  return { name, format, dst: frameFormat === DST_FORMAT, firstSector, lastSector, tracks };
}
