// The table of contents of one area: stereo or multichannel. Big-endian.
import type { DsdFormat } from '../../audio.ts';
import { LIMITS } from '../limits.ts';
import type { Field } from '../tags/tag-block.ts';
import type { TrackRef } from '../types.ts';
import { isSigned, SECTOR_BYTES, type Sectors, timeAt } from './sectors.ts';
import { hasText, trackCodeFields, trackTextFields } from './text.ts';

const SACD_RATE = 2822400;
const DST_FORMAT = 0;
const PLAIN_FORMATS = [2, 3];
const MOST_TOC_SECTORS = 128;
const MOST_TRACKS = 255;
/** Five seconds. */
const LONGEST_LAST_PAUSE = 5 * 75;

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

/** A list of track texts for each language, in the order of the TOC's table of character sets. */
function textLists(toc: Buffer): { list: Buffer; characterSet: number }[] {
  const lists = [];
  for (let list = listIn(toc, 'SACDTTxt'); list; list = listIn(list, 'SACDTTxt'))
    lists.push({ list, characterSet: toc[90 + 4 * lists.length] });
  return lists;
}

function tracksIn(toc: Buffer): AreaTrack[] {
  const count = toc[69];
  const times = listIn(toc, 'SACDTRL2');
  const texts = textLists(toc);
  const codes = listIn(toc, 'SACD_IGL', 2);
  if (!times) return [];
  const startOf = (track: number): number => timeAt(times, 8 + 4 * track);
  const lastStop = startOf(count - 1) + timeAt(times, 8 + 4 * (MOST_TRACKS + count - 1));
  // More than a pause after the last track is a hidden one.
  const areaEnd = timeAt(toc, 64) - lastStop > LONGEST_LAST_PAUSE ? timeAt(toc, 64) : lastStop;
  return Array.from({ length: count }, (_, track) => ({
    start: startOf(track),
    end: track + 1 < count ? startOf(track + 1) : areaEnd,
    fields: () => [
      ...(texts
        .values()
        .map(({ list, characterSet }) => trackTextFields(list, track, characterSet))
        .find(hasText) ?? []),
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
