// From an entry's location to a file. Each player has its own way to add a track of an image to the path.
import type { FileFinder } from '../file-finder.ts';
import { fileKind } from '../file-kinds.ts';
import { nameOfBytes } from '../raw-names.ts';
import type { Clues } from './entries.ts';

const LONGEST_LOCATION = 3 * 4096;

const TRACK_SUFFIXES: [RegExp, (first: string, second: string) => Clues][] = [
  // MPD, and its SACD plug-in.
  [/[\\/]track(\d{1,5})$/, (number) => ({ track: Number(number) })],
  [
    /[\\/]([2M])C_AUDIO__TRACK(\d{1,3})\.\w+$/,
    (area, number) => ({ track: Number(number), area: area === 'M' ? 'multichannel' : 'stereo' }),
  ],
  // Kodi's SACD add-on.
  [/[\\/][^\\/]*-(\d{1,3})\.sacdstream$/, (number) => ({ track: Number(number) })],
  // Lyrion's span of seconds, and a media fragment.
  [/#(\d+(?:\.\d+)?)-[\d.]+$/, (start) => ({ startSeconds: Number(start) })],
  [/#t=(\d+(?:\.\d+)?)(?:,[\d.]*)?$/, (start) => ({ startSeconds: Number(start) })],
  // cmus, Audacious, Qmmp and others.
  [/[/?#,|](\d{1,5})$/, (number) => ({ track: Number(number) })],
];

function unescaped(text: string): string {
  return text.replace(/(%[0-9a-f]{2})+/gi, (run) => nameOfBytes(Buffer.from(run.replaceAll('%', ''), 'hex')));
}

/** Players leave `#`, `?` and spaces bare in file: addresses, so a URL parser would cut them short. */
function withoutScheme(location: string): string {
  return location
    .replace(/^(cue|flac|ape|wvpack):\/\//i, '')
    .replace(/^file:(\/\/(localhost)?(?=\/|[a-z]:))?/i, '')
    .replace(/^\/(?=[a-z]:[\\/])/i, '');
}

export function isNetworkAddress(location: string): boolean {
  return /^[a-z][a-z0-9+.-]+:\/\//i.test(withoutScheme(location));
}

export async function locate(finder: FileFinder, location: string): Promise<(Clues & { path: string }) | undefined> {
  if (!location || location.length > LONGEST_LOCATION || isNetworkAddress(location)) return undefined;
  const name = withoutScheme(location);
  for (const spelling of new Set([name, unescaped(name)])) {
    const whole = await finder.find(spelling);
    if (whole) return { path: whole };
    for (const [suffix, cluesOf] of TRACK_SUFFIXES) {
      const match = suffix.exec(spelling);
      const path =
        match && fileKind(spelling.slice(0, match.index)) && (await finder.find(spelling.slice(0, match.index)));
      if (path) return { path, ...cluesOf(match[1], match[2]) };
    }
  }
  return undefined;
}
