// Sony's DSF File Format Specification 1.01.
import { speakersOf } from '../../audio.ts';
import { concat, littleEndian } from './fields.ts';
import { buildId3 } from './id3.ts';
import { type FileWriter, PACKET_FRAMES, type StoredFormat } from './types.ts';

const HEADER_BYTES = 92;
const OLDEST_BIT_IN_LSB = 1;
/** By channel type, from 1. */
const LAYOUTS = ['C', 'FL,FR', 'FL,FR,C', 'FL,FR,BL,BR', 'FL,FR,C,LFE', 'FL,FR,C,BL,BR', 'FL,FR,C,LFE,BL,BR'];

const REVERSED = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number.parseInt(byte.toString(2).padStart(8, '0').split('').reverse().join(''), 2),
);

/** 0 if there is none. DSF has one pair of surrounds, whether they stand at the side or the back. */
function channelType(format: StoredFormat): number {
  if (format.channels <= 2) return format.channels;
  return LAYOUTS.indexOf(speakersOf(format).join().replaceAll('S', 'B')) + 1;
}

function fillBlock(block: Uint8Array, dsd: Uint8Array, first: number, channels: number): void {
  const count = Math.min(block.length, Math.ceil((dsd.length - first) / channels));
  for (let to = 0, from = first; to < count; to++, from += channels) block[to] = REVERSED[dsd[from]];
}

export const dsfWriter: FileWriter = {
  refusal(format) {
    if (format.kind !== 'dsd') return 'DSF holds only DSD';
    return channelType(format) === 0 ? `DSF has no layout for the channels ${speakersOf(format).join(' ')}` : undefined;
  },

  createPacker({ channels }) {
    return (dsd) => {
      const frames = dsd.length / channels;
      const bytes = new Uint8Array(Math.ceil(frames / PACKET_FRAMES) * PACKET_FRAMES * channels);
      for (let at = 0; at < bytes.length; at += PACKET_FRAMES) {
        const channel = (at / PACKET_FRAMES) % channels;
        const first = at - channel * PACKET_FRAMES + channel;
        fillBlock(bytes.subarray(at, at + PACKET_FRAMES), dsd as Uint8Array, first, channels);
      }
      return { frames, bytes };
    };
  },

  createFraming(format, { tags, cover }) {
    const tag = buildId3(tags, cover);
    return {
      header: ({ frames, audioBytes, fileBytes }) =>
        concat(
          'DSD ',
          littleEndian(8, 28, fileBytes, tag.length > 0 ? HEADER_BYTES + audioBytes : 0),
          'fmt ',
          littleEndian(8, 52),
          littleEndian(4, 1, 0, channelType(format), format.channels, format.rate, OLDEST_BIT_IN_LSB),
          littleEndian(8, 8 * frames),
          littleEndian(4, PACKET_FRAMES, 0),
          'data',
          littleEndian(8, 12 + audioBytes),
        ),
      trailer: () => tag,
    };
  },
};
