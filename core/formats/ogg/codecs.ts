// Vorbis I, and Opus in Ogg (RFC 7845).
import type { FloatFormat } from '../../audio.ts';
import { admitMemory } from '../../dsp/wasm-memories.ts';
import { floatFormat } from '../pcm-format.ts';
import { interleavePlanes } from '../planes.ts';

/** Each has a WebAssembly instance of its own, which goes when it does. */
type DecodePackets = (packets: Buffer[]) => Promise<Float64Array>;

export interface Codec {
  name: 'vorbis' | 'opus';
  format: FloatFormat;
  headerPackets: number;
  /** The length of the signature before the comments, in the second packet. */
  commentsAt: number;
  /** Decoded frames that come before the music. */
  preSkip: number;
  /** Frames to decode before the place of a seek, so that the decoder has settled. */
  preRoll: number;
  createDecoder(headers: Buffer[]): Promise<DecodePackets>;
}

/** For each channel count, the stream's channel behind each of WAV's. */
const WAV_ORDER = [
  [0],
  [0, 1],
  [0, 2, 1],
  [0, 1, 2, 3],
  [0, 2, 1, 3, 4],
  [0, 2, 1, 5, 3, 4],
  [0, 2, 1, 6, 5, 3, 4],
  [0, 2, 1, 7, 5, 6, 3, 4],
];

const LONGEST_VORBIS_BLOCK = 8192;
const OPUS_RATE = 48000;

function vorbis(path: string, head: Buffer): Codec {
  const format = floatFormat(path, { channels: head[11], rate: head.readUInt32LE(12) });
  async function createDecoder([, , vorbisSetup]: Buffer[]): Promise<DecodePackets> {
    admitMemory();
    const decoder = new (await import('@wasm-audio-decoders/ogg-vorbis')).OggVorbisDecoder();
    await decoder.ready;
    // The package takes packets only inside pages, of which it reads just these fields.
    const decodePage = (data: Uint8Array, packets: Buffer[]): ReturnType<typeof decoder.decodeOggPages> => {
      const codecFrames = packets.map((packet) => ({ data: packet, header: { vorbisSetup } }));
      return decoder.decodeOggPages([{ data, codecFrames }] as unknown as Parameters<typeof decoder.decodeOggPages>[0]);
    };
    await decodePage(head, []);
    return async (packets) => {
      const { channelData, samplesDecoded } = await decodePage(new Uint8Array(0), packets);
      return interleavePlanes(channelData, samplesDecoded, WAV_ORDER[format.channels - 1]);
    };
  }
  return {
    name: 'vorbis',
    format,
    headerPackets: 3,
    commentsAt: 7,
    preSkip: 0,
    preRoll: LONGEST_VORBIS_BLOCK,
    createDecoder,
  };
}

function opus(path: string, head: Buffer): Codec {
  const format = floatFormat(path, { channels: head[9], rate: OPUS_RATE });
  const { channels } = format;
  const gain = 10 ** (head.readInt16LE(16) / 256 / 20);
  const mapping = head[18] !== 0 && {
    streamCount: head[19],
    coupledStreamCount: head[20],
    channelMappingTable: [...head.subarray(21, 21 + channels)],
  };
  const order = head[18] === 1 ? WAV_ORDER[channels - 1] : [...Array(channels).keys()];
  async function createDecoder(): Promise<DecodePackets> {
    admitMemory();
    const decoder = new (await import('opus-decoder')).OpusDecoder({ channels, ...mapping });
    await decoder.ready;
    return async (packets) => {
      const { channelData, samplesDecoded } = decoder.decodeFrames(packets);
      return interleavePlanes(channelData, samplesDecoded, order, gain);
    };
  }
  const preSkip = head.readUInt16LE(10);
  return { name: 'opus', format, headerPackets: 2, commentsAt: 8, preSkip, preRoll: OPUS_RATE / 2, createDecoder };
}

/** The codec that a stream's first packet announces, if it is one of these two. */
export function codecOf(path: string, head: Buffer): Codec | undefined {
  if (head.length >= 30 && head.toString('latin1', 0, 7) === '\x01vorbis') return vorbis(path, head);
  if (head.length >= 19 && head.toString('latin1', 0, 8) === 'OpusHead') return opus(path, head);
  return undefined;
}
