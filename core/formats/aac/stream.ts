// An AAC stream, whatever its container. AAC-LC is decoded here, and other profiles by ffmpeg.
import type { FloatFormat } from '../../audio.ts';
import { blockSource } from '../block-source.ts';
import type { ByteFile } from '../byte-file.ts';
import { ByteWindow } from '../byte-window.ts';
import { damageReporter } from '../decoded-blocks.ts';
import { ffmpegSource } from '../foreign/ffmpeg-source.ts';
import { floatFormat } from '../pcm-format.ts';
import type { OpenOptions, Source } from '../types.ts';
import type { AacConfig, Element } from './config.ts';
import { AacDecoder, MOST_PACKET_BYTES, type Outcome, PACKET_FRAMES, speakersOfElements } from './decoder.ts';

export interface AacStream {
  config: AacConfig & { elements: Element[] };
  /** A packet that damage has destroyed has a size of 0. */
  positions: number[];
  sizes: number[];
  /** The frames that the encoder put before the music, and those of the music, at the core's rate. */
  delay: number;
  frames: number;
  /** Whether ffmpeg can seek in the container to the sample. */
  seeksExactly: boolean;
  warnings: string[];
}

/** Above this, band replication that was not announced leaves the rate as it is. */
const HIGHEST_DOUBLED_RATE = 24000;
const LOOK_PACKETS = 6;
const BATCH_PACKETS = 16;

async function packetOf(window: ByteWindow, { positions, sizes }: AacStream, number: number): Promise<Buffer> {
  const size = sizes[number] > MOST_PACKET_BYTES ? 0 : sizes[number];
  return (await window.from(positions[number], size)).subarray(0, size);
}

/** FAAC states no delay, but signs its first packet, which comes before the music. */
export async function withoutSignature(file: ByteFile, stream: AacStream): Promise<AacStream> {
  if (stream.delay > 0 || stream.sizes.length === 0) return stream;
  if (!(await packetOf(new ByteWindow(file), stream, 0)).subarray(0, 16).includes('libfaac ')) return stream;
  return {
    ...stream,
    delay: PACKET_FRAMES,
    frames: Math.min(stream.frames, (stream.sizes.length - 1) * PACKET_FRAMES),
  };
}

/** HE-AAC may pose as AAC-LC, with only its packets to tell. One odd packet may be damage, so most of them decide. */
async function look(file: ByteFile, stream: AacStream, decoder: AacDecoder): Promise<Outcome | undefined> {
  const window = new ByteWindow(file);
  const outcomes: Outcome[] = [];
  for (let number = 0; number < Math.min(LOOK_PACKETS, stream.sizes.length); number++)
    outcomes.push(decoder.decode(await packetOf(window, stream, number), number, 0));
  decoder.reset();
  return outcomes.find((outcome) => 2 * outcomes.filter((other) => other === outcome).length > outcomes.length);
}

function formatOf(path: string, { config }: AacStream, found?: Outcome): FloatFormat {
  const isDoubled = found === 'band-replication' && config.rate <= HIGHEST_DOUBLED_RATE;
  const replicatedRate = config.replicatedRate ?? (isDoubled ? 2 * config.rate : undefined);
  const speakers = speakersOfElements(config.elements);
  // One channel of HE-AAC may turn into two at any packet.
  const channels = Math.max(speakers.length, replicatedRate ? 2 : 1);
  return floatFormat(path, { rate: replicatedRate ?? config.rate, channels, speakers });
}

const mayDecode = ({ config }: AacStream): boolean => config.isLowComplexity && !config.replicatedRate;

export async function describeAac(
  file: ByteFile,
  stream: AacStream,
): Promise<{ format: FloatFormat; seconds: number }> {
  const { rate, rateIndex, elements } = stream.config;
  const mustLook = mayDecode(stream) && rate <= HIGHEST_DOUBLED_RATE;
  const found = mustLook ? await look(file, stream, new AacDecoder(rateIndex, elements)) : undefined;
  return { format: formatOf(file.path, stream, found), seconds: stream.frames / rate };
}

function decodedSource(file: ByteFile, stream: AacStream, decoder: AacDecoder, options: OpenOptions): Source {
  const { delay, frames, positions, sizes } = stream;
  const format = formatOf(file.path, stream);
  const window = new ByteWindow(file);
  const reportDamage = damageReporter(file.path, format, options.onWarning);
  /** A packet overlaps the one before, so decoding starts one early. */
  const packetBefore = (frame: number): number => Math.max(0, Math.floor((frame + delay) / PACKET_FRAMES) - 1);
  const end = Math.min(sizes.length, Math.ceil((delay + frames) / PACKET_FRAMES));
  let next = packetBefore(0);

  return blockSource(format, frames, {
    async next() {
      const first = next;
      let [bytes, bytesAt]: [Buffer, number] = [Buffer.alloc(0), 0];
      for (; next < Math.min(end, first + BATCH_PACKETS); next++) {
        const size = sizes[next] > MOST_PACKET_BYTES ? 0 : sizes[next];
        if (positions[next] < bytesAt || positions[next] + size > bytesAt + bytes.length)
          [bytes, bytesAt] = [await window.from(positions[next], size), positions[next]];
        const at = positions[next] - bytesAt;
        const outcome = decoder.decode(bytes.subarray(at, at + size), next, next - first);
        const start = next * PACKET_FRAMES - delay;
        if ((outcome === 'damaged' || outcome === 'other-channels') && start + 2 * PACKET_FRAMES > 0)
          reportDamage(Math.max(0, start), PACKET_FRAMES + Math.min(0, start), 'an AAC packet does not decode');
      }
      const skipped = Math.max(0, delay - first * PACKET_FRAMES);
      return next > first ? decoder.output(next - first).subarray(skipped * format.channels) : undefined;
    },
    async seekNear(frame) {
      decoder.reset();
      next = packetBefore(frame);
      return Math.max(0, next * PACKET_FRAMES - delay);
    },
    close: () => file.close(),
  });
}

export async function openAac(file: ByteFile, stream: AacStream, options: OpenOptions): Promise<Source> {
  const { config, seeksExactly } = stream;
  const decoder = mayDecode(stream) ? new AacDecoder(config.rateIndex, config.elements) : undefined;
  const found = decoder && (await look(file, stream, decoder));
  for (const warning of stream.warnings) options.onWarning?.(warning);
  if (decoder && found !== 'band-replication' && found !== 'other-channels')
    return decodedSource(file, stream, decoder, options);
  const format = formatOf(file.path, stream, found);
  const frames = Math.round((stream.frames * format.rate) / config.rate);
  const name = config.replicatedRate || found === 'band-replication' ? 'HE-AAC audio' : 'this kind of AAC';
  return ffmpegSource(file, { name, format, frames, estimated: false, seeksExactly }, options);
}
