import { OnebitError } from '../../errors.ts';
import type { ByteFile } from '../byte-file.ts';
import { type Box, childrenOf, contentsOf, descend, named } from './boxes.ts';

export interface SoundTrack {
  movie: Box;
  box: Box;
  /** The sample tables. They are empty in a fragmented file. */
  tables: Box[];
  /** The start of the box that describes the codec. */
  description: Buffer;
  isFragmented: boolean;
  timescale: number;
}

const PROTECTED = new Set(['drms', 'enca', 'aavd']);

export async function findSoundTrack(file: ByteFile): Promise<SoundTrack> {
  const movie = named(await childrenOf(file, { start: 0, end: file.size }), 'moov');
  if (!movie) throw new OnebitError('damaged', `${file.path}: it is cut off or damaged, with no index of its audio`);
  const parts = await childrenOf(file, movie);
  for (const track of parts.filter(({ type }) => type === 'trak')) {
    const media = await childrenOf(file, await descend(file, track, 'mdia'));
    const header = await contentsOf(file, named(media, 'mdhd'), 32);
    const handler = (await contentsOf(file, named(media, 'hdlr'), 12)).toString('latin1', 8);
    const isLong = header[0] === 1;
    if (handler !== 'soun' || header.length < (isLong ? 32 : 20)) continue;
    const tables = await childrenOf(file, await descend(file, named(media, 'minf'), 'stbl'));
    const description = await contentsOf(file, named(tables, 'stsd'), 512);
    if (PROTECTED.has(description.toString('latin1', 12, 16)))
      throw new OnebitError('unsupported', `${file.path}: it is copy-protected`);
    const timescale = header.readUInt32BE(isLong ? 20 : 12) || 1;
    return { movie, box: track, tables, description, isFragmented: named(parts, 'mvex') !== undefined, timescale };
  }
  throw new OnebitError('unsupported', `${file.path}: it has no sound track`);
}
