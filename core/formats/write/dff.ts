// Philips' DSDIFF 1.5, uncompressed, with the ID3 chunk that players have agreed on beside it.
import { type Speaker, speakersOf } from '../../audio.ts';
import { LIMITS } from '../limits.ts';
import type { Tags } from '../types.ts';
import { bigEndian, concat, padAfter } from './fields.ts';
import { buildId3 } from './id3.ts';
import type { FileWriter, StoredFormat } from './types.ts';

const CHANNEL_IDS: Record<Speaker, string> = {
  FL: 'MLFT',
  FR: 'MRGT',
  C: 'C   ',
  LFE: 'LFE ',
  BL: 'LS  ',
  BR: 'RS  ',
  SL: 'LS  ',
  SR: 'RS  ',
  BC: 'C000',
};

function chunk(id: string, ...parts: (string | Uint8Array)[]): Buffer {
  const body = concat(...parts);
  return concat(id, bigEndian(8, body.length), body, padAfter(body.length));
}

function channelIds(format: StoredFormat): string {
  const ids = speakersOf(format).map((speaker) => CHANNEL_IDS[speaker]);
  return ids.join('').replace(/^MLFTMRGT$/, 'SLFTSRGT');
}

/** The format's own title and artist, for programs that do not read the ID3 chunk. */
function masterInfo({ artist, title }: Tags = {}): Buffer | '' {
  const text = (id: string, value?: string): Buffer | '' =>
    value ? chunk(id, bigEndian(4, Buffer.byteLength(value)), value) : '';
  return artist || title ? chunk('DIIN', text('DIAR', artist), text('DITI', title)) : '';
}

export const dffWriter: FileWriter = {
  refusal({ kind, channels }) {
    if (kind !== 'dsd') return 'DFF holds only DSD';
    return channels > LIMITS.dsdChannels ? `DFF holds at most ${LIMITS.dsdChannels} channels` : undefined;
  },

  createPacker:
    ({ channels }) =>
    (dsd) => ({ frames: dsd.length / channels, bytes: new Uint8Array(dsd) }),

  createFraming(format, { tags, cover }) {
    const tag = buildId3(tags, cover);
    const properties = chunk(
      'PROP',
      'SND ',
      chunk('FS  ', bigEndian(4, format.rate)),
      chunk('CHNL', bigEndian(2, format.channels), channelIds(format)),
      chunk('CMPR', 'DSD \x0enot compressed\0'),
    );
    return {
      header: ({ audioBytes, fileBytes }) =>
        concat(
          'FRM8',
          bigEndian(8, Math.max(0, fileBytes - 12)),
          'DSD ',
          chunk('FVER', Uint8Array.of(1, 5, 0, 0)),
          properties,
          'DSD ',
          bigEndian(8, audioBytes),
        ),
      trailer: (audioBytes) => concat(padAfter(audioBytes), masterInfo(tags), tag.length > 0 ? chunk('ID3 ', tag) : ''),
    };
  },
};
