import type { ByteFile } from '../byte-file.ts';
import { isAudible, USUAL_PAUSE_SECONDS } from '../unmarked-audio.ts';
import { chunkBytes, named } from './chunks.ts';
import type { DffLayout } from './layout.ts';
import type { Sound } from './plain-sound.ts';
import { countedText, LONGEST_TEXT_BYTES } from './tags.ts';

const TRACK_START = 0;
const TRACK_STOP = 1;
const TIME_BYTES = 8;
const TEXT_FIELD = 18;

export interface MarkedTrack {
  start: number;
  end: number;
  title: string;
}

function samplesOf(time: Buffer, rate: number): number {
  return (time.readUInt16BE(0) * 3600 + time[2] * 60 + time[3]) * rate + time.readUInt32BE(4);
}

/**
 * The tracks of an edited master, in frames; none unless it marks at least two.
 * A pause belongs to the track before it, so that the tracks in turn are the whole programme.
 */
export async function readMarkedTracks(file: ByteFile, layout: DffLayout, sound: Sound): Promise<MarkedTrack[]> {
  const { frames } = sound;
  const { rate } = layout.format;
  const startTime = await chunkBytes(file, named(layout.properties, 'ABSS'), TIME_BYTES);
  const origin = startTime.length === TIME_BYTES ? samplesOf(startTime, rate) : 0;

  const titles = new Map<number, string>();
  let lastStop = 0;
  for (const chunk of layout.masterInfo.filter(({ id }) => id === 'MARK')) {
    const marker = await chunkBytes(file, chunk, LONGEST_TEXT_BYTES);
    if (marker.length < TEXT_FIELD) continue;
    const frame = Math.max(0, Math.floor((samplesOf(marker, rate) + marker.readInt32BE(8) - origin) / 8));
    const type = marker.readUInt16BE(12);
    if (type === TRACK_START && frame < frames) titles.set(frame, countedText(marker.subarray(TEXT_FIELD)));
    if (type === TRACK_STOP) lastStop = Math.max(lastStop, frame);
  }

  const starts = [...titles].sort(([a], [b]) => a - b);
  if (starts.length < 2) return [];
  const pause = (USUAL_PAUSE_SECONDS * rate) / 8;
  const end =
    lastStop > starts[starts.length - 1][0] && frames - lastStop <= pause ? Math.min(lastStop, frames) : frames;
  if (starts[0][0] > pause && (await isAudible(sound.open({}), pause, starts[0][0]))) starts[0][0] = 0;
  return starts.map(([start, title], index) => ({ start, end: starts[index + 1]?.[0] ?? end, title }));
}
