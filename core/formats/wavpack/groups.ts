// A group is the blocks that hold all the channels of one stretch of time.
import type { ByteFile } from '../byte-file.ts';
import { LIMITS } from '../limits.ts';
import { type Block, FLAG, HEADER_BYTES, parseBlock, parseHeader, SIGNATURE } from './block.ts';

const SEARCH_BYTES = 64 * 1024;
/** Reading on is quicker than searching for a place this near. */
const NEAR_BYTES = 256 * 1024;
const MOST_FALSE_SIGNATURES = 256;

export interface Group {
  blocks: Block[];
  /** In frames. */
  start: number;
  end: number;
  /** The byte after it. */
  next: number;
}

export async function blockAt(file: ByteFile, position: number): Promise<Block | undefined> {
  const header = parseHeader(await file.read(position, HEADER_BYTES));
  if (!header || position + header.bytes > file.size) return undefined;
  return parseBlock(header, await file.read(position, header.bytes));
}

async function groupAt(file: ByteFile, position: number): Promise<Group | undefined> {
  const header = parseHeader(await file.read(position, HEADER_BYTES));
  if (!header?.frames || !(header.flags & FLAG.firstOfGroup)) return undefined;
  const { start, frames } = header;
  const group: Group = { blocks: [], start, end: start + frames, next: position };
  while (group.blocks.length < LIMITS.pcmChannels) {
    const block = await blockAt(file, group.next);
    if (block?.start !== start || block.frames !== frames) return undefined;
    group.blocks.push(block);
    group.next += block.bytes;
    if (block.flags & FLAG.lastOfGroup) return group;
  }
  // Too many channels to play: the caller learns so from the first block.
  return group;
}

/** Tries each signature in this stretch, and gives up on a file that is full of false ones. */
async function search(file: ByteFile, from: number, to: number, backwards: boolean): Promise<Group | undefined> {
  let tries = 0;
  for (let done = 0; done < to - from; done += SEARCH_BYTES) {
    const length = Math.min(SEARCH_BYTES, to - from - done);
    const start = backwards ? to - done - length : from + done;
    const bytes = await file.read(start, length + SIGNATURE.length - 1);
    const found: number[] = [];
    for (let at = bytes.indexOf(SIGNATURE); at >= 0; at = bytes.indexOf(SIGNATURE, at + 1)) found.push(start + at);
    for (const position of backwards ? found.reverse() : found) {
      const group = await groupAt(file, position);
      if (group || ++tries === MOST_FALSE_SIGNATURES) return group;
    }
  }
  return undefined;
}

/** The first whole group that begins from `from` up to `to`. */
export async function firstGroup(file: ByteFile, from: number, to: number): Promise<Group | undefined> {
  return from < to ? ((await groupAt(file, from)) ?? search(file, from, to, false)) : undefined;
}

/** The last whole group that begins from `from` up to `to`. */
export function lastGroup(file: ByteFile, from: number, to: number): Promise<Group | undefined> {
  return search(file, from, to, true);
}

/** Gives the group that holds a frame, or the next one if that is lost. Quickest when called in order. */
export function groupFinder(file: ByteFile): (frame: number) => Promise<Group | undefined> {
  let latest: Group | undefined;
  let latestFrame = Infinity;

  async function placeBefore(frame: number): Promise<number> {
    let low = 0;
    for (let high = file.size; high - low > NEAR_BYTES;) {
      const middle = Math.floor((low + high) / 2);
      const group = await firstGroup(file, middle, high);
      if (group && group.end <= frame) low = group.next;
      else high = middle;
    }
    return low;
  }

  /** Old files have no checksum, so a group that seems to follow a gap may only be misnumbered. */
  async function isOutOfOrder(group: Group): Promise<boolean> {
    return ((await groupAt(file, group.next))?.start ?? Infinity) < group.end;
  }

  return async (frame) => {
    const goesOn = frame >= latestFrame && (!latest || frame <= latest.end);
    let group = goesOn ? latest : await firstGroup(file, await placeBefore(frame), file.size);
    while (group && (group.end <= frame || (group.start > frame && (await isOutOfOrder(group)))))
      group = await firstGroup(file, group.next, file.size);
    [latest, latestFrame] = [group, frame];
    return group;
  };
}
