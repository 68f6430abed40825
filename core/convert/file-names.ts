import { basename, extname } from 'node:path';
import { readableName } from '../formats/raw-names.ts';
import type { TrackInfo } from '../formats/types.ts';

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
  return tags.title ?? readableName(basename(ref.path, extname(ref.path)));
}

/** "03 Title", or "2-03 Title" for one disc of several. A file with no title keeps its name. */
export function trackFileName(track: TrackInfo): string {
  const { title, trackNumber = track.ref.track, discNumber = 1, discTotal = 1 } = track.tags;
  if (!trackNumber || (!title && !track.ref.track)) return safeFileName(titleOf(track));
  const disc = Math.max(discNumber, discTotal) > 1 ? `${discNumber}-` : '';
  return safeFileName(`${disc}${String(trackNumber).padStart(2, '0')} ${titleOf(track)}`);
}

/** Paths that macOS or Windows would take for the same file give the same text. */
export function foldedPath(path: string): string {
  return path.normalize().toLowerCase();
}

/** Adds " (2)", " (3)" and so on to a name that it has given before. */
export class NameGiver {
  readonly #given = new Set<string>();

  give(stem: string, extension: string): string {
    for (let copy = 1; ; copy++) {
      const path = `${stem}${copy > 1 ? ` (${copy})` : ''}.${extension}`;
      if (this.#given.has(foldedPath(path))) continue;
      this.#given.add(foldedPath(path));
      return path;
    }
  }
}
