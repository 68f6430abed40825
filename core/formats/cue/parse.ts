import { OnebitError } from '../../errors.ts';
import { LIMITS } from '../limits.ts';
import { type Field, tagsFromFields } from '../tags/tag-block.ts';
import type { Tags } from '../types.ts';

/** A place in one of the sheet's files. */
export interface Mark {
  file: number;
  seconds: number;
}

export interface SheetTrack {
  tags: Tags;
  preEmphasis: boolean;
  /** That of its INDEX 01. Audio hidden before track 1 may have a file of its own, in which the track then starts. */
  file: number;
  start: Mark;
  /** Undefined for the last track, which runs to the end of its file. */
  end?: Mark;
}

export interface Sheet {
  tags: Tags;
  files: string[];
  /** Data tracks are left out. */
  tracks: SheetTrack[];
}

interface Draft {
  number: number;
  isAudio: boolean;
  preEmphasis?: boolean;
  fields: Field[];
  /** Its first INDEX of any number, and its first above 00. */
  gap?: Mark;
  start?: Mark;
}

const CD_FRAMES_A_SECOND = 75;
const LONGEST_RUN_IN_SECONDS = 30;
const FILE_TYPE = /\s(WAVE?|MP3|AIFF|FLAC|APE|BINARY|MOTOROLA|DSD|DSF|DFF)$/i;

const ALBUM_NAMES = new Map(
  Object.entries({ TITLE: 'ALBUM', PERFORMER: 'ALBUMARTIST', SONGWRITER: 'COMPOSER', CATALOG: 'BARCODE' }),
);
const TRACK_NAMES = new Map(
  Object.entries({ TITLE: 'TITLE', PERFORMER: 'ARTIST', SONGWRITER: 'COMPOSER', ISRC: 'ISRC' }),
);

function firstWord(text: string): [word: string, rest: string] {
  const end = text.search(/\s|"|$/);
  return [text.slice(0, end).toUpperCase(), text.slice(end).trim()];
}

/** Few sheets escape quotes, so a value runs to the last one. */
function unquote(text: string): string {
  if (!text.startsWith('"')) return text;
  return text.slice(1, text.lastIndexOf('"') || undefined);
}

/** "01 03:25:40". Some tools write milliseconds, as "03:25.533". */
function parseIndex(text: string): { number: number; seconds: number } | undefined {
  const match = /^(\d{1,2})\s+(\d{1,5}):(\d{1,2})(?::(\d{1,2})|(\.\d{1,9}))?(?:\s|$)/.exec(text);
  if (!match) return undefined;
  const [number, minutes, seconds, frames, fraction] = match.slice(1).map((part) => Number(part ?? 0));
  return { number, seconds: minutes * 60 + seconds + frames / CD_FRAMES_A_SECOND + fraction };
}

function isBefore(a: Mark, b: Mark): boolean {
  return a.file < b.file || (a.file === b.file && a.seconds < b.seconds);
}

/** The gap before a track belongs to the track before it, and track 1 takes all before itself: no sample is lost. */
function placeTracks(path: string, drafts: Draft[]): SheetTrack[] {
  const starts = drafts.map(({ number, gap, start }, index) => {
    if (!gap) throw new OnebitError('damaged', `${path}: track ${number} has no INDEX line`);
    if (index > 0) return start ?? gap;
    // A record's second side may count on from its first. A sheet that starts much later means only a part of the file.
    return number <= 1 || gap.seconds < LONGEST_RUN_IN_SECONDS ? { file: gap.file, seconds: 0 } : gap;
  });
  return drafts.flatMap(({ number, isAudio, fields, preEmphasis = false }, index) => {
    const following = drafts[index + 1];
    const [start, end] = [starts[index], following?.isAudio ? starts[index + 1] : following?.gap];
    const { file } = drafts[index].start ?? start;
    if (end && isBefore(end, start))
      throw new OnebitError('damaged', `${path}: track ${following.number} starts before track ${number}`);
    return isAudio ? [{ tags: { ...tagsFromFields(fields), trackNumber: number }, preEmphasis, file, start, end }] : [];
  });
}

export function parseSheet(path: string, text: string): Sheet {
  const files: string[] = [];
  const drafts: Draft[] = [];
  const albumFields: Field[] = [];
  for (const [lineIndex, line] of text.split('\n').entries()) {
    const [command, rest] = firstWord(line.trim());
    const draft = drafts.at(-1);
    const name = (draft ? TRACK_NAMES : ALBUM_NAMES).get(command);
    if (name || command === 'REM') {
      const [key, value] = name ? [name, rest] : firstWord(rest);
      (draft?.fields ?? albumFields).push([key, unquote(value).replaceAll('\\"', '"')]);
    } else if (command === 'FILE') {
      files.push(rest.startsWith('"') ? unquote(rest) : rest.replace(FILE_TYPE, '').trim());
    } else if (command === 'TRACK') {
      const number = Number(/^\d{1,5}/.exec(rest)?.[0] ?? drafts.length + 1);
      drafts.push({ number, isAudio: !/MODE\d|CDI/i.test(rest), fields: [] });
    } else if (command === 'FLAGS' && draft) {
      draft.preEmphasis ||= /\bPRE\b/i.test(rest);
    } else if (command === 'INDEX' && draft) {
      const index = parseIndex(rest);
      if (!index)
        throw new OnebitError('damaged', `${path}: line ${lineIndex + 1} is not a time such as INDEX 01 03:25:40`);
      const mark = { file: Math.max(0, files.length - 1), seconds: index.seconds };
      draft.gap ??= mark;
      if (index.number > 0) draft.start ??= mark;
    }
    if (Math.max(files.length, drafts.length) > LIMITS.tracks)
      throw new OnebitError('limit', `${path}: it has more than the limit of ${LIMITS.tracks} tracks or files`);
  }
  const tracks = placeTracks(path, drafts);
  if (tracks.length === 0) throw new OnebitError('unsupported', `${path}: it is not a cue sheet with audio tracks`);
  const tags = tagsFromFields(albumFields);
  if (tags.albumArtist) tags.artist ??= tags.albumArtist;
  return { tags, files: files.length > 0 ? files : [''], tracks };
}
