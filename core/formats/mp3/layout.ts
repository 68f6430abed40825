import type { FloatFormat } from '../../audio.ts';
import { OnebitError } from '../../errors.ts';
import type { ByteFile } from '../byte-file.ts';
import { ByteWindow } from '../byte-window.ts';
import { cutOffWarning } from '../faults.ts';
import { findTrailers } from '../tags/file-end.ts';
import { packedGain } from '../tags/id3-binary-frames.ts';
import { skipLeadingId3 } from '../tags/id3.ts';
import { itunesTrim, type Trim } from '../tags/itunes-trim.ts';
import { type Field, tagsFromFields } from '../tags/tag-block.ts';
import type { Tags } from '../types.ts';
import { FrameIndex } from './frame-index.ts';
import { findFrame, type Frame, frameIn } from './frames.ts';

export interface Layout {
  format: FloatFormat;
  first: Frame;
  index: FrameIndex;
  /** Decoded samples that come before the music. */
  skip: number;
  frames: number;
  estimated: boolean;
  /** What the encoder noted: its ReplayGain. */
  encoderTags: Tags;
  warnings: string[];
}

/** What an encoder leaves in a first, silent frame. */
interface Summary {
  count?: number;
  bytes?: number;
  trim?: Trim;
  gains?: Field[];
}

const DECODER_DELAY = 529;
const MOST_LEADING_JUNK = 256 * 1024;
/** How far a summary's byte count may be from the file's, for the odd tag that we do not know. */
const BYTES_TOLERANCE = 512;

/** Before 3.95, LAME aimed 6 dB lower. */
function lameGains(lame: Buffer): Field[] {
  const offset = /^LAME3\.(8|9[0-4])/.test(lame.toString('latin1', 0, 9)) ? 6 : 0;
  const gains = [15, 17].flatMap((at) => packedGain(lame.readUInt16BE(at)));
  const peak = lame.readUInt32BE(11) / 2 ** 23;
  const fields = gains.map(([name, decibels]): Field => [name, String(Number(decibels) + offset)]);
  return gains.length > 0 && peak > 0 && peak < 4 ? [...fields, ['REPLAYGAIN_TRACK_PEAK', String(peak)]] : fields;
}

function parseSummary(frame: Buffer): Summary | undefined {
  const find = (name: string): number => frame.subarray(0, 42).indexOf(name, 4, 'latin1');
  if (find('VBRI') === 36 && frame.length >= 54)
    return { bytes: frame.readUInt32BE(46), count: frame.readUInt32BE(50) };
  const xing = Math.max(find('Xing'), find('Info'));
  if (xing < 0 || frame.length < xing + 16) return undefined;
  const flags = frame[xing + 7];
  const lame = xing + 8 + [4, 4, 100, 4].reduce((sum, bytes, bit) => sum + ((flags >> bit) & 1) * bytes, 0);
  const hasTrim =
    frame.length >= lame + 24 && /^(LAME|L3\.9|Lav[cf]|GOGO)/.test(frame.toString('latin1', lame, lame + 4));
  const packed = hasTrim ? frame.readUIntBE(lame + 21, 3) : 0;
  return {
    ...((flags & 3) === 3 && { count: frame.readUInt32BE(xing + 8), bytes: frame.readUInt32BE(xing + 12) }),
    ...(hasTrim && { trim: { delay: packed >> 12, padding: packed & 0xfff }, gains: lameGains(frame.subarray(lame)) }),
  };
}

/** Judged by a few frames at the start and in the middle. */
async function hasConstantBitrate(window: ByteWindow, first: Frame, end: number): Promise<boolean> {
  for (const from of [first.start, Math.floor((first.start + end) / 2)]) {
    let frame = await findFrame(window, from, Math.min(from + 8192, end), end, first);
    const bytes = await window.from(from, 16384);
    for (let count = 0; frame && count < 16; count++) {
      if (frame.kbps !== first.kbps) return false;
      frame = frameIn(bytes, from, frame.start + frame.bytes, first);
    }
  }
  return true;
}

export async function readLayout(file: ByteFile, tags: Tags): Promise<Layout> {
  const window = new ByteWindow(file);
  const [from, end] = [await skipLeadingId3(file), (await findTrailers(file)).start];
  const first = await findFrame(window, from, Math.min(from + MOST_LEADING_JUNK, end), end);
  if (!first) throw new OnebitError('unsupported', `${file.path}: it holds no MP3 audio`);
  const format: FloatFormat = { kind: 'float', rate: first.rate, channels: first.channels };
  const summary = parseSummary((await window.from(first.start, first.bytes)).subarray(0, first.bytes));
  const index = new FrameIndex(file, first, first.start + (summary ? first.bytes : 0), end);
  const trim = summary?.trim ?? itunesTrim(tags);
  const skip = trim ? trim.delay + DECODER_DELAY : 0;
  const trailing = trim ? Math.max(0, trim.padding - DECODER_DELAY) : 0;
  const framesOf = (count: number): number => Math.max(0, count * first.samples - skip - trailing);
  const layout = {
    format,
    first,
    index,
    skip,
    estimated: false,
    encoderTags: tagsFromFields(summary?.gains ?? []),
    warnings: [],
  };

  const { count = 0, bytes = 0 } = summary ?? {};
  const surplus = end - first.start - bytes;
  if (count > 0 && count < bytes / 16 && surplus >= 0 && surplus < BYTES_TOLERANCE + first.bytes)
    return { ...layout, frames: framesOf(count) };
  if (!summary && !trim && (await hasConstantBitrate(window, first, end)))
    return { ...layout, frames: Math.round(((end - first.start) * first.rate) / (first.kbps * 125)), estimated: true };
  await index.extendTo(Infinity);
  const frames = framesOf(index.starts.length);
  const isCut = surplus < 0 && index.starts.length < count - 1;
  return { ...layout, frames, warnings: isCut ? [cutOffWarning(file.path, frames / first.rate)] : [] };
}
