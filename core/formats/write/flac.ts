// FLAC, by RFC 9639. The blocks of audio are coded by the kernel flac-encode.
import type { PcmFormat } from '../../audio.ts';
import { packSamples } from '../../dsp/byte-layout.ts';
import { loadKernel } from '../../dsp/load-kernel.ts';
import type { Tags } from '../types.ts';
import { channelMask } from './channel-mask.ts';
import { bigEndian, concat } from './fields.ts';
import {
  type FileDetails,
  type FileWriter,
  type Framing,
  mostPacketBytes,
  PACKET_FRAMES,
  type Packet,
  type PlainPacker,
  type Totals,
} from './types.ts';
import { buildFlacPicture, buildVorbisComment } from './vorbis-comment.ts';

interface Kernel {
  inputAddress(): number;
  outputAddress(): number;
  encodeBlock(frames: number, channels: number, bits: number, rate: number, blockNumber: number): number;
}

const [STREAM_INFO, PADDING, SEEK_TABLE, VORBIS_COMMENT, PICTURE] = [0, 1, 3, 4, 6];
const LAST_BLOCK = 0x80;
const HIGHEST_RATE = 2 ** 20 - 1;
const LARGEST_BLOCK_BYTES = 2 ** 24 - 1;
export const LARGEST_FLAC_COVER_BYTES = LARGEST_BLOCK_BYTES - 256;
/** Room for a tagger, so that it need not rewrite the audio. */
const PADDING_BYTES = 4096;
const SEEK_SECONDS = 5;
const MOST_SEEK_POINTS = 8192;
const UNUSED_SEEK_POINT = concat(Buffer.alloc(8, 0xff), Buffer.alloc(10));

function metadataBlock(type: number, body: Uint8Array): Buffer {
  if (body.length > LARGEST_BLOCK_BYTES) throw new RangeError('FLAC holds at most 16 MiB of tags or of one picture');
  return concat(Uint8Array.of(type), bigEndian(3, body.length), body);
}

function withChannelMask(format: PcmFormat, tags: Tags = {}): Tags {
  const mask = format.speakers ? `0x${channelMask(format).toString(16).padStart(4, '0')}` : '';
  return { ...tags, other: { ...tags.other, WAVEFORMATEXTENSIBLE_CHANNEL_MASK: mask } };
}

function createPlainPacker({ rate, channels, bits }: PcmFormat): PlainPacker {
  const kernel = loadKernel<Kernel>('flac-encode');
  const frameBytes = channels * Math.ceil(bits / 8);
  const input = new Uint8Array(kernel.memory.buffer, kernel.inputAddress(), PACKET_FRAMES * frameBytes);
  const output = new Uint8Array(kernel.memory.buffer, kernel.outputAddress());
  return (plain, firstFrame, bytes) => {
    const blockBytes: number[] = [];
    let length = 0;
    for (let at = 0, number = firstFrame / PACKET_FRAMES; at < plain.length; at += input.length) {
      const block = plain.subarray(at, at + input.length);
      input.set(block);
      const size = kernel.encodeBlock(block.length / frameBytes, channels, bits, rate, number++);
      bytes.set(output.subarray(0, size), length);
      blockBytes.push(size);
      length += size;
    }
    return { frames: plain.length / frameBytes, bytes: bytes.subarray(0, length), flac: { plain, blockBytes } };
  };
}

function createPacker(format: PcmFormat): (samples: Int32Array, firstFrame: number) => Packet {
  const pack = createPlainPacker(format);
  return (samples, firstFrame) => {
    const plain = packSamples(samples, format.bits);
    return pack(plain, firstFrame, new Uint8Array(mostPacketBytes(plain.length, samples.length / format.channels)));
  };
}

function createFraming(format: PcmFormat, { tags, cover, expectedFrames }: FileDetails): Framing {
  // Threads that only pack are spared the loading of this module.
  const checksum = process.getBuiltinModule('node:crypto').createHash('md5');
  const blocksToPoint = Math.ceil(
    Math.max(SEEK_SECONDS * format.rate, expectedFrames / MOST_SEEK_POINTS) / PACKET_FRAMES,
  );
  const points = Array.from(
    { length: Math.ceil(expectedFrames / PACKET_FRAMES / blocksToPoint) },
    () => UNUSED_SEEK_POINT,
  );
  const seen = { blocks: 0, bytes: 0, smallest: 0, largest: 0 };

  function streamInfo({ frames }: Totals): Buffer {
    const shape = (format.rate << 8) | ((format.channels - 1) << 5) | (format.bits - 1);
    return concat(
      bigEndian(2, PACKET_FRAMES, PACKET_FRAMES),
      bigEndian(3, seen.smallest, seen.largest),
      bigEndian(4, shape * 16 + Math.floor(frames / 2 ** 32), frames % 2 ** 32),
      checksum.copy().digest(),
    );
  }

  return {
    header: (totals) =>
      concat(
        'fLaC',
        metadataBlock(STREAM_INFO, streamInfo(totals)),
        points.length > 0 ? metadataBlock(SEEK_TABLE, Buffer.concat(points)) : '',
        metadataBlock(VORBIS_COMMENT, buildVorbisComment(withChannelMask(format, tags))),
        cover ? metadataBlock(PICTURE, buildFlacPicture(cover)) : '',
        metadataBlock(PADDING | LAST_BLOCK, Buffer.alloc(PADDING_BYTES)),
      ),
    note({ frames, flac }) {
      checksum.update(flac!.plain);
      flac!.blockBytes.forEach((size, index) => {
        const point = seen.blocks / blocksToPoint;
        if (Number.isInteger(point) && point < points.length) {
          const blockFrames = Math.min(PACKET_FRAMES, frames - index * PACKET_FRAMES);
          points[point] = concat(bigEndian(8, seen.blocks * PACKET_FRAMES, seen.bytes), bigEndian(2, blockFrames));
        }
        seen.smallest = Math.min(seen.smallest || size, size);
        seen.largest = Math.max(seen.largest, size);
        seen.blocks++;
        seen.bytes += size;
      });
    },
    trailer: () => Buffer.alloc(0),
  };
}

export const flacWriter: FileWriter = {
  refusal(format) {
    if (format.kind !== 'pcm' || format.bits < 4) return 'FLAC holds only whole numbers of 4 to 32 bits';
    return format.rate > HIGHEST_RATE ? `FLAC cannot hold a rate of ${format.rate} Hz, as WAV can` : undefined;
  },
  createPacker: (format) => createPacker(format as PcmFormat) as ReturnType<FileWriter['createPacker']>,
  createPlainPacker,
  createFraming: (format, details) => createFraming(format as PcmFormat, details),
};
