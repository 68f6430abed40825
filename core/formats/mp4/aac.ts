// Only enough of AAC to list it without ffmpeg: the AudioSpecificConfig of ISO/IEC 14496-3.
import type { ForeignAudio } from '../foreign/ffmpeg-source.ts';
import { floatFormat } from '../pcm-format.ts';
import { itunesTrim } from '../tags/itunes-trim.ts';
import type { Tags } from '../types.ts';
import type { SoundTrack } from './track.ts';

const RATES = [96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000, 7350];
const CHANNELS = [0, 1, 2, 3, 4, 5, 6, 8];
const BAND_REPLICATION = 5;
const PARAMETRIC_STEREO = 29;

/** The stream's descriptor (3), holding an MPEG-4 audio decoder's (4), holding its configuration (5). Each has a length. */
const CONFIGURATION = /65736473.{8}03(?:8.){0,3}.{8}04(?:8.){0,3}..40.{24}05(?:8.){0,3}..(.{6})/;

/** Undefined for another codec. The channel count of the description itself is often 2 whatever the truth. */
export function describeAac(path: string, track: SoundTrack, tags: Tags): ForeignAudio | undefined {
  const match = CONFIGURATION.exec(`${track.description.toString('hex')}00`);
  if (!match || track.isFragmented) return undefined;
  const bits = Number.parseInt(match[1], 16);
  const type = bits >> 19;
  const isExtended = type === BAND_REPLICATION || type === PARAMETRIC_STEREO;
  const rate = Math.max(RATES[(bits >> (isExtended ? 7 : 15)) & 15], track.description.readUInt16BE(40));
  const channels = type === PARAMETRIC_STEREO ? 2 : CHANNELS[(bits >> 11) & 15];
  if (!rate || !channels) return undefined;
  const trim = itunesTrim(tags);
  const ticks = Math.max(0, track.ticks - (trim ? trim.delay + trim.padding : 0));
  const frames = Math.round((ticks * rate) / track.timescale);
  return { codec: 'aac', format: floatFormat(path, { rate, channels }), frames, estimated: !trim, seeksExactly: true };
}
