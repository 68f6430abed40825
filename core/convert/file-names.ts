import { basename, extname, join } from 'node:path';
import type { TrackInfo } from '../formats/types.ts';
import { isTaken } from '../formats/write/draft-file.ts';

/** Leaves room, within the usual 255 bytes, for a number and an extension. */
const LONGEST_NAME_BYTES = 200;
const WINDOWS_DEVICE = /^(con|conin\$|conout\$|clock\$|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³]) *(\.|$)/i;

/** Text as a name that every file system takes, and that cannot lead out of its folder or hide. */
export function safeFileName(text: string): string {
  const plain = text
    .toWellFormed()
    .normalize()
    .replace(/[\p{Cc}\p{Bidi_Control}\s]+/gu, ' ')
    .replaceAll(': ', ' - ')
    .replaceAll('"', "'")
    .replace(/[/\\:|]/g, '-')
    .replace(/[<>?*]/g, '')
    .replace(/^[. -]+/, '');
  const { read } = new TextEncoder().encodeInto(plain, new Uint8Array(LONGEST_NAME_BYTES));
  const name = plain.slice(0, read).replace(/[. ]+$/, '') || 'Untitled';
  return WINDOWS_DEVICE.test(name) ? `_${name}` : name;
}

export function titleOf({ ref, tags }: TrackInfo): string {
  return tags.title ?? basename(ref.path, extname(ref.path));
}

/** "03 Title", or "2-03 Title" for one disc of several. A file with no title keeps its name. */
export function trackFileName(track: TrackInfo): string {
  const { title, trackNumber = track.ref.track, discNumber = 1, discTotal = 1 } = track.tags;
  if (!trackNumber || (!title && !track.ref.track)) return safeFileName(titleOf(track));
  const disc = Math.max(discNumber, discTotal) > 1 ? `${discNumber}-` : '';
  return safeFileName(`${disc}${String(trackNumber).padStart(2, '0')} ${titleOf(track)}`);
}

/** Adds " (2)", " (3)" and so on until no file has the name. */
export async function freePath(folder: string, name: string, extension: string): Promise<string> {
  for (let copy = 1; ; copy++) {
    const path = join(folder, `${name}${copy > 1 ? ` (${copy})` : ''}.${extension}`);
    if (!(await isTaken(path))) return path;
  }
}
