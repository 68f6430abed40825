// AAC in MP4: its configuration, and which of its samples are the music.
import { parseConfig } from '../aac/config.ts';
import { PACKET_FRAMES } from '../aac/decoder.ts';
import { type AacStream, withoutSignature } from '../aac/stream.ts';
import type { ByteFile } from '../byte-file.ts';
import { cutOffWarning } from '../faults.ts';
import { itunesTrim } from '../tags/itunes-trim.ts';
import type { Tags } from '../types.ts';
import { contentsOf, descend } from './boxes.ts';
import { readPackets } from './packets.ts';
import type { SoundTrack } from './track.ts';

const [STREAM, DECODER, CONFIGURATION] = [3, 4, 5];
/** MPEG-4 audio, and the three profiles of MPEG-2 AAC. */
const AAC_OBJECTS = [0x40, 0x66, 0x67, 0x68];

/** The contents of the descriptor at the start of `bytes`, if it has this tag. Its length has 7 bits to a byte. */
function descriptor(bytes: Buffer | undefined, tag: number): Buffer | undefined {
  if (bytes?.[0] !== tag) return undefined;
  let [at, length] = [1, 0];
  do length = (length << 7) | (bytes[at] & 0x7f);
  while (bytes[at++] & 0x80 && at < 5);
  return bytes.subarray(at, at + length);
}

function findConfiguration(description: Buffer): Buffer | undefined {
  const box = description.indexOf('esds', 0, 'latin1');
  const stream = descriptor(box < 0 ? undefined : description.subarray(box + 8), STREAM);
  if (!stream) return undefined;
  // Its flags announce the id of another stream, an address, and the id of a clock.
  let at = stream[2] & 0x80 ? 5 : 3;
  if (stream[2] & 0x40) at += 1 + stream[at];
  const decoder = descriptor(stream.subarray(stream[2] & 0x20 ? at + 2 : at), DECODER);
  return decoder && AAC_OBJECTS.includes(decoder[0]) ? descriptor(decoder.subarray(13), CONFIGURATION) : undefined;
}

/** The first edit that is not a pause, in seconds. Its length is only as exact as the movie's `tick`. */
async function readEdit(file: ByteFile, track: SoundTrack): Promise<{ start: number; length: number; tick: number }> {
  const header = await contentsOf(file, await descend(file, track.movie, 'mvhd'), 24);
  const list = await contentsOf(file, await descend(file, track.box, 'edts', 'elst'), 4096);
  const width = list[0] === 1 ? 8 : 4;
  const numberAt = (at: number): number => (width === 8 ? Number(list.readBigInt64BE(at)) : list.readInt32BE(at));
  const edits = [];
  for (let at = 8; at + 2 * width + 4 <= list.length && header.length === 24; at += 2 * width + 4) {
    const tick = 1 / (header.readUInt32BE(header[0] === 1 ? 20 : 12) || 1);
    const [length, start] = [numberAt(at) * tick, numberAt(at + width) / track.timescale];
    if (start >= 0) edits.push({ start, length: length > 0 ? length : Infinity, tick });
  }
  return edits.length === 1 ? edits[0] : { start: edits[0]?.start ?? 0, length: Infinity, tick: 0 };
}

/** Undefined for another codec, and for speakers that Onebit does not know. */
export async function readAac(file: ByteFile, track: SoundTrack, tags: Tags): Promise<AacStream | undefined> {
  const configuration = findConfiguration(track.description);
  const { elements, ...config } = parseConfig(configuration ?? Buffer.alloc(0));
  const { rate } = config;
  if (!configuration || !elements || !rate) return undefined;
  const { positions, sizes, starts, statedFrames } = await readPackets(file, track, rate, PACKET_FRAMES);
  const isCut = starts.at(-1)! < statedFrames;
  const count = starts.length - 1;
  // Whatever the table says of the others, only the last packet can be short.
  const tabled = config.isLowComplexity && count > 0 ? count * PACKET_FRAMES : starts[count];
  const end = count > 0 ? tabled - PACKET_FRAMES + starts[count] - starts[count - 1] : 0;

  const trim = itunesTrim(tags);
  let delay: number;
  let frames: number;
  if (trim && trim.delay + trim.padding > 0) {
    // It counts samples at the track's own rate, which for HE-AAC may be twice the core's.
    const scale = track.timescale === 2 * rate ? 0.5 : 1;
    delay = Math.round(trim.delay * scale);
    frames = (isCut ? tabled : Math.min(end, tabled - Math.round(trim.padding * scale))) - delay;
  } else {
    const { start, length, tick } = await readEdit(file, track);
    delay = Math.round(start * rate);
    frames = (length + tick) * rate > end - delay ? end - delay : Math.round(length * rate);
  }
  frames = Math.max(0, frames);
  const warnings = isCut ? [cutOffWarning(file.path, frames / rate)] : [];
  const stream = { config: { ...config, elements }, positions, sizes, delay, frames, seeksExactly: true, warnings };
  return withoutSignature(file, stream);
}
