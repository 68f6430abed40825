import type { ByteFile } from '../byte-file.ts';
import { LIMITS } from '../limits.ts';
import { readApeAtEnd } from '../tags/ape.ts';
import { id3Length, parseId3 } from '../tags/id3.ts';
import { readId3v1 } from '../tags/id3v1.ts';
import { mergeTagBlocks, type TagBlock, type TagOptions } from '../tags/tag-block.ts';
import { PART } from './block.ts';
import { blockAt } from './groups.ts';

/** The ID3 tag in what followed the audio in the DSF, DFF or WAV that was packed. */
async function readTrailerTag(file: ByteFile, audioEnd: number, options: TagOptions): Promise<TagBlock | undefined> {
  const pieces: Buffer[] = [];
  for (let at = audioEnd, count = 0; at - audioEnd < LIMITS.tagBytes && count < LIMITS.chunks; count++) {
    const block = await blockAt(file, at);
    if (!block) break;
    pieces.push(block.parts.get(PART.otherTrailer) ?? block.parts.get(PART.riffTrailer) ?? Buffer.alloc(0));
    at += block.bytes;
  }
  const trailer = Buffer.concat(pieces);
  for (let at = trailer.indexOf('ID3'); at >= 0; at = trailer.indexOf('ID3', at + 1))
    if (id3Length(trailer.subarray(at)) > 0) return parseId3(trailer.subarray(at), options);
  return undefined;
}

/** Encoders and loudness scanners leave tags that hold only their own notes. */
function holdsOnlyNotes({ tags, hasCover }: TagBlock): boolean {
  const names = Object.keys(tags);
  return !hasCover && names.length > 0 && names.every((name) => name === 'other' || name === 'replayGain');
}

/** The APEv2 tag replaces the older ones, or else a field that was removed from it would come back. */
export async function readWavpackTags(file: ByteFile, audioEnd: number, options: TagOptions = {}): Promise<TagBlock> {
  const ape = await readApeAtEnd(file, options);
  if (ape && !holdsOnlyNotes(ape)) return ape;
  return mergeTagBlocks(ape, await readTrailerTag(file, audioEnd, options), await readId3v1(file));
}
