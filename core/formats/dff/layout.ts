import type { DsdFormat, Speaker } from '../../audio.ts';
import { OnebitError } from '../../errors.ts';
import type { ByteFile } from '../byte-file.ts';
import { checkedDsdFormat } from '../dsd-format.ts';
import { type Chunk, chunkBytes, listChunks, named } from './chunks.ts';

const FORM_HEADER_BYTES = 16;

const SPEAKERS: Record<string, Speaker | undefined> = {
  SLFT: 'FL',
  SRGT: 'FR',
  MLFT: 'FL',
  MRGT: 'FR',
  'C   ': 'C',
  'LFE ': 'LFE',
  'LS  ': 'BL',
  'RS  ': 'BR',
};

export interface DffLayout {
  format: DsdFormat;
  /** `DSD ` or `DST `. */
  sound: Chunk;
  chunks: Chunk[];
  /** The chunks inside PROP. */
  properties: Chunk[];
  /** The chunks inside DIIN, the edited master information. */
  masterInfo: Chunk[];
}

function speakersNamed(ids: Buffer): Speaker[] | undefined {
  const speakers = (ids.toString('latin1').match(/.{4}/gs) ?? []).map((id) => SPEAKERS[id]);
  return speakers.every((speaker) => speaker !== undefined) && new Set(speakers).size === speakers.length
    ? speakers
    : undefined;
}

export async function readDffLayout(file: ByteFile): Promise<DffLayout> {
  const { path } = file;
  const form = (await file.read(0, FORM_HEADER_BYTES)).toString('latin1');
  if (!form.startsWith('FRM8') || !'DSD '.startsWith(form.slice(12)))
    throw new OnebitError('unsupported', `${path}: it is not a DSDIFF file`);

  // Real files get the size of FRM8 wrong, so the file's own size bounds the walk.
  const chunks = await listChunks(file, FORM_HEADER_BYTES, file.size);
  const last = chunks.at(-1);
  const lacking = (what: string): OnebitError => {
    const overruns = last && last.start + last.size > file.size;
    const cause = overruns ? `its ${last.id.trim()} chunk claims more bytes than the file holds` : `it has no ${what}`;
    return new OnebitError('damaged', `${path}: the file is damaged or cut off: ${cause}`);
  };
  const inside = async (parent: Chunk | undefined, skip: number): Promise<Chunk[]> =>
    parent ? listChunks(file, parent.start + skip, parent.start + parent.size) : [];

  const properties = await inside(named(chunks, 'PROP'), 'SND '.length);
  const rate = await chunkBytes(file, named(properties, 'FS  '), 4);
  const channels = await chunkBytes(file, named(properties, 'CHNL'), 64);
  if (rate.length < 4 || channels.length < 2) throw lacking('rate or channel count');
  const format = checkedDsdFormat(
    path,
    rate.readUInt32BE(),
    channels.readUInt16BE(),
    speakersNamed(channels.subarray(2)),
  );

  const compression = (await chunkBytes(file, named(properties, 'CMPR'), 4)).toString('latin1');
  if (!['DSD ', 'DST ', ''].includes(compression))
    throw new OnebitError('unsupported', `${path}: its compression, ${JSON.stringify(compression)}, is not known`);
  const sound = named(chunks, 'DSD ') ?? named(chunks, 'DST ');
  if (!sound) throw lacking('audio chunk');
  if (compression && compression !== sound.id)
    throw new OnebitError('damaged', `${path}: its header and its audio chunk disagree on the compression`);
  return { format, sound, chunks, properties, masterInfo: await inside(named(chunks, 'DIIN'), 0) };
}
