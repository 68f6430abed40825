// Sony's DSF File Format Specification 1.01.
import { speakersOf } from '../../audio.ts';
import { unweaveBlocks } from '../../dsp/byte-layout.ts';
import { concat, littleEndian } from './fields.ts';
import { buildId3 } from './id3.ts';
import { type FileWriter, PACKET_FRAMES, type StoredFormat } from './types.ts';

const HEADER_BYTES = 92;
const OLDEST_BIT_IN_LSB = 1;
/** By channel type, from 1. */
const LAYOUTS = ['C', 'FL,FR', 'FL,FR,C', 'FL,FR,BL,BR', 'FL,FR,C,LFE', 'FL,FR,C,BL,BR', 'FL,FR,C,LFE,BL,BR'];

/** 0 if there is none. DSF has one pair of surrounds, whether they stand at the side or the back. */
function channelType(format: StoredFormat): number {
  if (format.channels <= 2) return format.channels;
  return LAYOUTS.indexOf(speakersOf(format).join().replaceAll('S', 'B')) + 1;
}

export const dsfWriter: FileWriter = {
  refusal(format) {
    if (format.kind !== 'dsd') return 'DSF holds only DSD';
    return channelType(format) === 0 ? `DSF has no layout for the channels ${speakersOf(format).join(' ')}` : undefined;
  },

  createPacker({ channels }) {
    const layout = { channels, blockBytes: PACKET_FRAMES, lsbFirst: true };
    return (dsd) => ({ frames: dsd.length / channels, bytes: unweaveBlocks(dsd as Uint8Array, layout) });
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
