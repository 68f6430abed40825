import type { ByteFile } from '../byte-file.ts';
import { LIMITS } from '../limits.ts';
import { readApeAt, readApeAtEnd } from '../tags/ape.ts';
import { id3Length, parseId3, readId3At } from '../tags/id3.ts';
import { readId3v1 } from '../tags/id3v1.ts';
import { mergeTagBlocks, type TagBlock, type TagOptions } from '../tags/tag-block.ts';
import { PART } from './block.ts';
import { blockAt } from './groups.ts';

/** What followed the audio in the DSF, DFF or WAV that was packed, and where the last block ends. */
async function readTrailer(file: ByteFile, audioEnd: number): Promise<{ bytes: Buffer; end: number }> {
  const pieces: Buffer[] = [];
  let end = audioEnd;
  while (end - audioEnd < LIMITS.tagBytes && pieces.length < LIMITS.chunks) {
    const block = await blockAt(file, end);
    if (!block) break;
    pieces.push(block.parts.get(PART.otherTrailer) ?? block.parts.get(PART.riffTrailer) ?? Buffer.alloc(0));
    end += block.bytes;
  }
  return { bytes: Buffer.concat(pieces), end };
}

function id3Within(bytes: Buffer, options: TagOptions): TagBlock | undefined {
  for (let at = bytes.indexOf('ID3'); at >= 0; at = bytes.indexOf('ID3', at + 1))
    if (id3Length(bytes.subarray(at)) > 0) return parseId3(bytes.subarray(at), options);
  return undefined;
}

/** Encoders and loudness scanners leave tags that hold only their own notes. */
function holdsOnlyNotes({ tags, hasCover }: TagBlock): boolean {
  const names = Object.keys(tags);
  return (
    !hasCover &&
    names.length > 0 &&
    names.every((name) => name === 'other' || name === 'several' || name === 'replayGain')
  );
}

/** The APEv2 tag replaces the older ones, or else a field that was removed from it would come back. */
export async function readWavpackTags(file: ByteFile, audioEnd: number, options: TagOptions = {}): Promise<TagBlock> {
  const ape = await readApeAtEnd(file, options);
  if (ape && !holdsOnlyNotes(ape)) return ape;
  const trailer = await readTrailer(file, audioEnd);
  // In an .iso.wv the disc's other files come after the tag.
  const inner = ape ?? (await readApeAt(file, trailer.end, options));
  return mergeTagBlocks(
    inner,
    id3Within(trailer.bytes, options),
    await readId3At(file, 0, options),
    await readId3v1(file),
  );
}
