/** What the names of folders and files say about the music in them. */
import { basename, dirname, join, sep } from 'node:path';
import { remembering } from './text.ts';

const NUMBER_WORDS = ['one', 'two', 'three', 'four', 'five', 'six', 'seven', 'eight', 'nine', 'ten'];
const DISC = String.raw`(?:(?:sacd|cd|dis[ck]|disque|disco)[\s._#-]*(\d{1,3}|${NUMBER_WORDS.join('|')})|(?:side|seite|face|lp)[\s._-]+([a-h]|\d\d?))(?:\s*(?:of|/)\s*\d+)?`;
const LEADING_DISC = new RegExp(String.raw`^[([]?${DISC}[)\]]?(?:[\s._:–-]+(.*))?$`, 'i');
const TRAILING_DISC = new RegExp(
  String.raw`^(.*?[^\s,._:–-])[\s,._:–-]{0,4}(?:[([]${DISC}(?:\s*[:–-][^)\]]*)?[)\]]|(?<![a-z])${DISC})$`,
  'i',
);
const FORMAT_WORD = String.raw`(?:sacd|iso|ds[df]\d*|dff|dst|dxd|pcm|flac|wav|aiff|alac|mp3|wavpack|hi-?res|stereo|surround|multi-?channel|mch|[256] ?ch|[2457]\.[01]|(?:16|24|32)(?:[ -]?bit|[ /-]\d{2,3}(?:\.\d)?(?: ?khz)?)|\d{2,3}(?:\.\d)? ?khz)`;
const FORMAT_WORDS = String.raw`${FORMAT_WORD}(?:[\s,_/-]{1,3}${FORMAT_WORD}){0,4}`;
const FORMAT_FOLDER = new RegExp(`^${FORMAT_WORDS}$`, 'i');
const FORMAT_NOTE = new RegExp(String.raw`(?<=\S)\s?[([]${FORMAT_WORDS}[)\]]`, 'gi');

function discNumber(number: string | undefined, side: string | undefined): number {
  if (side) return Number(side) || side.toLowerCase().charCodeAt(0) - 96;
  return NUMBER_WORDS.indexOf(number!.toLowerCase()) + 1 || Number(number);
}

/** Takes "(Disc 2)" and notes such as "[DSD64]" off the name of an album. */
export const splitDisc = remembering((name: string): { title: string; disc?: number } => {
  const title = name.replace(FORMAT_NOTE, '');
  const match = TRAILING_DISC.exec(title);
  return match ? { title: match[1], disc: discNumber(match[2] ?? match[4], match[3] ?? match[5]) } : { title };
});

/** The disc that the name of an image or a cue sheet gives, as in "CD2" or "Album (Disc 2)". */
export function discInName(name: string): number | undefined {
  const leading = LEADING_DISC.exec(name);
  return leading ? discNumber(leading[1], leading[2]) : splitDisc(name).disc;
}

export interface Place {
  /** The album's folder, above any folders for discs and formats. For "Album CD1" it is "Album", which may not exist. */
  home: string;
  disc?: number;
  discTitle?: string;
}

export const placeOf = remembering((folder: string): Place => {
  const name = basename(folder);
  const parent = dirname(folder);
  if (FORMAT_FOLDER.test(name)) return placeOf(parent);
  const leading = LEADING_DISC.exec(name);
  if (leading) {
    const home = FORMAT_FOLDER.test(basename(parent)) ? dirname(parent) : parent;
    return { home, disc: discNumber(leading[1], leading[2]), discTitle: leading[3] || undefined };
  }
  const { title, disc } = splitDisc(name);
  if (disc === undefined) return { home: folder };
  return { home: basename(parent).includes(title) ? parent : join(parent, title), disc };
});

export function withSeparator(folder: string): string {
  return folder.endsWith(sep) ? folder : folder + sep;
}

/** True for the folder itself too. */
export function isWithin(path: string, folder: string): boolean {
  return path === folder || path.startsWith(withSeparator(folder));
}

/** Reads "Artist/1959 - Album", "Artist - Album (1959)" and the like. The music folder's own name is no artist. */
export function albumInPath(home: string, musicFolder: string): { album: string; artist?: string; year?: number } {
  const name = splitDisc(basename(home) || home).title;
  const dated = /^[([]?((?:19|20)\d\d)(?:[)\]]\s*-?|\s*[–.-])\s+(.+)$/.exec(name);
  const trailing = /^(.+?)\s*[([]((?:19|20)\d\d)[)\]]$/.exec(name);
  const year = Number(dated?.[1] ?? trailing?.[2]) || undefined;
  const title = dated?.[2] ?? trailing?.[1] ?? name;
  const parent = FORMAT_FOLDER.test(basename(dirname(home))) ? dirname(dirname(home)) : dirname(home);
  const parentArtist =
    parent !== musicFolder && isWithin(parent, musicFolder) ? basename(parent).replace(FORMAT_NOTE, '') : undefined;
  const credited = /^(.+?) [–-] (.+)$/.exec(title);
  if (credited && !(dated && parentArtist)) return { artist: credited[1], album: credited[2], year };
  return { artist: parentArtist, album: title, year };
}

/** Reads "03 - Title", "2-03 Title" and "Track 3". */
export function trackInName(stem: string): { title: string; number?: number; disc?: number } {
  const numbered = /^(?:(\d{1,2})[.-](?=\d\d))?(\d{1,3})(?!\.\d)[\s._)–-]+(\S.*)$/.exec(stem);
  if (numbered) return { disc: Number(numbered[1]) || undefined, number: Number(numbered[2]), title: numbered[3] };
  return { title: stem, number: Number(/^(?:track[\s_-]*)?(\d{1,3})$/i.exec(stem)?.[1]) || undefined };
}

/** Also for "Album.flac.cue" and "Album.iso.001". */
export function stemOf(file: string): string {
  return file.replace(/(\.(iso|wav|flac|ape|wv|dsf|dff))?\.[^.]*$/i, '');
}
