// RIFF WAVE, and RF64 (EBU Tech 3306) for a file past 4 GB.
import type { Samples } from '../../audio.ts';
import { packSamples } from '../../dsp/byte-layout.ts';
import type { Tags } from '../types.ts';
import { channelMask } from './channel-mask.ts';
import { concat, littleEndian, padAfter } from './fields.ts';
import { buildId3 } from './id3.ts';
import type { FileWriter, StoredFormat } from './types.ts';

const LARGEST_SIZE = 0xffffffff;
const [INTEGER, FLOAT, EXTENSIBLE] = [1, 3, 0xfffe];
const GUID_TAIL = Buffer.from('000000001000800000aa00389b71', 'hex');
const INFO_IDS = [
  ['INAM', 'title'],
  ['IART', 'artist'],
  ['IPRD', 'album'],
  ['IGNR', 'genre'],
  ['ICRD', 'date'],
  ['ICMT', 'comment'],
] as const;

function chunk(id: string, ...parts: (string | Uint8Array)[]): Buffer {
  const body = concat(...parts);
  return concat(id, littleEndian(4, body.length), body, padAfter(body.length));
}

function validBits(format: StoredFormat): number {
  return format.kind === 'pcm' ? format.bits : (format.floatBits ?? 64);
}

function sampleBytes(format: StoredFormat): number {
  return Math.ceil(validBits(format) / 8);
}

function formatChunk(format: StoredFormat): Buffer {
  const { rate, channels } = format;
  const [bits, width] = [validBits(format), sampleBytes(format)];
  const coding = format.kind === 'pcm' ? INTEGER : FLOAT;
  const plain = channels <= 2 && (bits === 8 || bits === 16) && !format.speakers;
  return chunk(
    'fmt ',
    littleEndian(2, plain ? coding : EXTENSIBLE, channels),
    littleEndian(4, rate, rate * channels * width),
    littleEndian(2, channels * width, 8 * width),
    plain
      ? ''
      : concat(littleEndian(2, 22, bits), littleEndian(4, channelMask(format)), littleEndian(2, coding), GUID_TAIL),
  );
}

/** For programs that do not read the ID3 chunk. */
function infoChunk(tags: Tags = {}): Buffer {
  const texts = INFO_IDS.flatMap(([id, key]) => (tags[key] ? [chunk(id, tags[key], '\0')] : []));
  return texts.length > 0 ? chunk('LIST', 'INFO', ...texts) : Buffer.alloc(0);
}

function storedBytes(samples: Samples, format: StoredFormat): Uint8Array {
  const width = sampleBytes(format);
  if (format.kind === 'float') return new Uint8Array(new (width === 4 ? Float32Array : Float64Array)(samples).buffer);
  const bytes = packSamples(samples as Int32Array, 8 * width);
  // Samples of one byte, and only those, are unsigned.
  return width === 1 ? bytes.map((byte) => byte ^ 0x80) : bytes;
}

export const wavWriter: FileWriter = {
  refusal: ({ kind }) => (kind === 'dsd' ? 'WAV holds DSD only as DoP' : undefined),

  createPacker: (format) => (samples) => ({
    frames: samples.length / format.channels,
    bytes: storedBytes(samples, format),
  }),

  createPlainPacker: (format) => (bytes) => ({ frames: bytes.length / format.channels / sampleBytes(format), bytes }),

  createFraming(format, { tags, cover, expectedFrames }) {
    const tag = buildId3(tags, cover);
    const mayBeLarge = expectedFrames * format.channels * sampleBytes(format) > LARGEST_SIZE / 4;
    return {
      header({ frames, audioBytes, fileBytes }) {
        const riffBytes = Math.max(0, fileBytes - 8);
        const large = riffBytes >= LARGEST_SIZE;
        if (large && !mayBeLarge) throw new RangeError('the audio is far longer than its source said');
        const longSizes = concat(littleEndian(8, riffBytes, audioBytes, frames), littleEndian(4, 0));
        return concat(
          large ? 'RF64' : 'RIFF',
          littleEndian(4, large ? LARGEST_SIZE : riffBytes),
          'WAVE',
          mayBeLarge ? chunk(large ? 'ds64' : 'JUNK', longSizes) : '',
          formatChunk(format),
          'data',
          littleEndian(4, large ? LARGEST_SIZE : audioBytes),
        );
      },
      trailer: (audioBytes) => concat(padAfter(audioBytes), infoChunk(tags), tag.length > 0 ? chunk('id3 ', tag) : ''),
    };
  },
};
