// What a file of a rarer format holds. music-metadata knows most of them without ffmpeg, and ffprobe the rest.
import { text } from 'node:stream/consumers';
import type { IAudioMetadata } from 'music-metadata';
import { OnebitError } from '../../errors.ts';
import { extensionOf } from '../file-kinds.ts';
import { fieldsOfAsf } from '../tags/asf.ts';
import { FRONT_COVER, tagBlock } from '../tags/pictures.ts';
import { type Field, mergeTagBlocks, type TagBlock } from '../tags/tag-block.ts';
import { asBuffer } from '../text.ts';
import { runOnFile } from './ffmpeg.ts';

export interface Description extends TagBlock {
  container: string;
  codec: string;
  rate: number;
  channels: number;
  /** Only for lossless integer audio. */
  bits?: number;
  seconds: number;
}

interface Probed {
  format?: { format_name: string; duration?: string; tags?: Record<string, string> };
  streams?: {
    codec_name?: string;
    sample_fmt?: string;
    sample_rate: string;
    channels: number;
    bits_per_raw_sample?: string;
    tags?: Record<string, string>;
  }[];
}

/** The containers that music-metadata describes well, by the start of its name for them, with their one codec. */
const KNOWN = [
  ["Monkey's Audio", 'ape', 'ape'],
  ['ADTS', 'aac', 'aac'],
  ['Musepack', 'mpc', 'musepack'],
  ['ASF', 'asf', 'wma'],
] as const;

const LOSSLESS = /^(ape|alac|flac|tak|tta|wavpack|wmalossless|truehd|mlp|pcm_[su].*)$/;
const PROBE_TIMEOUT_MS = 20_000;

function tagsOf({ common, native }: IAudioMetadata): TagBlock {
  const named = {
    TITLE: common.title,
    ARTIST: common.artist,
    ALBUM: common.album,
    ALBUMARTIST: common.albumartist,
    COMPOSER: common.composer,
    GENRE: common.genre,
    DATE: common.date ?? common.year,
    TRACKNUMBER: common.track.no,
    TRACKTOTAL: common.track.of,
    DISCNUMBER: common.disk.no,
    DISCTOTAL: common.disk.of,
    WORK: common.work,
    ISRC: common.isrc,
    COMPILATION: common.compilation,
    REPLAYGAIN_TRACK_GAIN: common.replaygain_track_gain?.dB,
    REPLAYGAIN_ALBUM_GAIN: common.replaygain_album_gain?.dB,
  };
  const fields = Object.entries(named).flatMap(([name, values]) =>
    [values ?? []].flat().map((value): Field => [name, String(value)]),
  );
  const pictures = (common.picture ?? []).map(({ type, format, data }) => ({
    type: type === 'Cover (front)' ? FRONT_COVER : 0,
    mimeType: format,
    bytes: asBuffer(data),
  }));
  return tagBlock(native.asf ? fieldsOfAsf(native.asf) : fields, pictures.length > 0, pictures);
}

function fromMetadata({ format }: IAudioMetadata): Omit<Description, keyof TagBlock> | undefined {
  const { sampleRate: rate, numberOfChannels: channels, duration: seconds } = format;
  const known = KNOWN.find(([name]) => format.container?.startsWith(name));
  if (!known || !rate || !seconds) return undefined;
  const [, container, codec] = known;
  // It gives no channel count for Musepack 7, which is always stereo, and no depth for lossless WMA.
  if (codec === 'wma' && (!channels || /lossless/i.test(format.codec ?? ''))) return undefined;
  return {
    container,
    codec,
    rate,
    channels: channels ?? 2,
    seconds,
    ...(codec === 'ape' && { bits: format.bitsPerSample }),
  };
}

async function askFfprobe(path: string): Promise<Description> {
  const what = `this ${extensionOf(path).toUpperCase() || 'audio'} file`;
  const run = runOnFile(
    'ffprobe',
    path,
    what,
    [],
    ['-select_streams', 'a:0', '-show_streams', '-show_format', '-of', 'json'],
  );
  const timer = setTimeout(() => run.stop(), PROBE_TIMEOUT_MS);
  const printed = await text(run.output).catch(() => '');
  const { succeeded, complaint } = await run.ended;
  clearTimeout(timer);
  const { format, streams } = (succeeded ? JSON.parse(printed) : {}) as Probed;
  const stream = streams?.[0];
  if (!format || !stream?.codec_name)
    throw new OnebitError('damaged', `${path}: ffmpeg finds no audio in it${complaint && ` (${complaint})`}`);
  const fields = Object.entries({ ...format.tags, ...stream.tags }).map(([name, value]): Field => [
    name.toUpperCase(),
    value,
  ]);
  const bits = Number(stream.bits_per_raw_sample ?? /\d+/.exec(stream.sample_fmt ?? '')?.[0]);
  return {
    ...tagBlock(fields, false, []),
    container: format.format_name.split(',')[0],
    codec: stream.codec_name,
    rate: Number(stream.sample_rate),
    channels: stream.channels,
    seconds: Number(format.duration) || 0,
    ...(LOSSLESS.test(stream.codec_name) && { bits }),
  };
}

export async function describe(path: string): Promise<Description> {
  const { parseFile } = await import('music-metadata');
  const metadata = await parseFile(path, { duration: true }).catch(() => undefined);
  const known = metadata && fromMetadata(metadata);
  if (known) return { ...known, ...tagsOf(metadata) };
  const probed = await askFfprobe(path);
  return { ...probed, ...mergeTagBlocks(metadata && tagsOf(metadata), probed) };
}
