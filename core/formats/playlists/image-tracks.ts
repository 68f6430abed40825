// Which track of an image an entry means.
import { dirname, join } from 'node:path';
import { bySheetTrust } from '../cue/trust.ts';
import { type FileFinder, foldName } from '../file-finder.ts';
import { extensionOf, fileKind } from '../file-kinds.ts';
import { probe, tracksOfArea } from '../open.ts';
import type { MediaInfo, TrackInfo, TrackRef } from '../types.ts';
import type { Clues } from './entries.ts';

export type Mention = Clues & { path: string };

/** Lengths are written in whole seconds, and players differ on whose a gap is. */
const LENGTH_TOLERANCE = 1.5;
const START_TOLERANCE = 2.5;
const MAY_HOLD_TRACKS = new Set(['cue', 'iso', '001', 'dff', 'dsf', 'flac', 'wv', 'ape']);

function only<T>(items: T[]): T | undefined {
  return items.length === 1 ? items[0] : undefined;
}

function trackAt(tracks: TrackInfo[], seconds: number): TrackInfo | undefined {
  let end = 0;
  return tracks.find((track) => (end += track.seconds) - Math.min(START_TOLERANCE, track.seconds / 2) > seconds);
}

function isNear(seconds: number | undefined, length: number): boolean {
  return seconds !== undefined && Math.abs(seconds - length) < LENGTH_TOLERANCE;
}

/** `#EXTINF` has "Artist - Title". */
function tracksTitled(tracks: TrackInfo[], title: string | undefined): TrackInfo[] {
  const shown = foldName(` - ${title}`);
  return title ? tracks.filter(({ tags }) => tags.title && shown.endsWith(foldName(` - ${tags.title}`))) : [];
}

function trackByLikeness(tracks: TrackInfo[], { title, seconds, trackNumber }: Clues): TrackInfo | undefined {
  const named = tracksTitled(tracks, title);
  const likely = named.length > 0 ? named : tracks;
  return (
    only(named) ??
    only(likely.filter(({ tags }) => trackNumber !== undefined && tags.trackNumber === trackNumber)) ??
    only(likely.filter((track) => isNear(seconds, track.seconds)))
  );
}

export class ImageTracks {
  readonly #finder: FileFinder;
  readonly #sheets = new Map<string, Promise<MediaInfo[]>>();

  constructor(finder: FileFinder) {
    this.#finder = finder;
  }

  /** A ref for each of the mentions of one file, or undefined for one that adds nothing. */
  async resolve(mentions: Mention[], report: (problem: string) => void): Promise<(TrackRef | undefined)[]> {
    const [{ path, ...clues }] = mentions;
    const saysMore = mentions.length > 1 || Object.values(clues).some((clue) => clue !== undefined && clue !== '');
    const image = saysMore ? await this.#imageOf(path, mentions) : undefined;
    if (!image) return mentions.map(() => ({ path }));

    const count = tracksOfArea(image).length;
    let [previous, hasWhole] = [-1, false];
    return mentions.map((mention) => {
      const tracks = tracksOfArea(image, mention.area);
      const { track, startSeconds, seconds } = mention;
      if (track !== undefined || startSeconds !== undefined) {
        // A title is surer than a time, whose unit differs between versions of Kodi.
        const named =
          track === undefined
            ? (only(tracksTitled(tracks, mention.title)) ?? trackAt(tracks, startSeconds!))
            : tracks.find(({ ref }) => ref.track === track);
        if (!named) report(`${path} has no track ${track ?? `at ${startSeconds} s`}`);
        return named?.ref;
      }
      const alike = trackByLikeness(tracks, mention);
      if (isNear(seconds, image.seconds) && !(alike && isNear(seconds, alike.seconds))) return { path };
      const chosen = alike ?? (mentions.length % count === 0 ? tracks[(previous + 1) % count] : undefined);
      if (chosen) previous = tracks.indexOf(chosen);
      if (chosen) return chosen.ref;
      if (hasWhole) report(`it does not say which tracks of ${path} it means, so all are taken once`);
      const whole = hasWhole ? undefined : { path };
      hasWhole = true;
      return whole;
    });
  }

  /** The file, or the sheet beside it, if that cuts it into tracks. */
  async #imageOf(path: string, mentions: Mention[]): Promise<MediaInfo | undefined> {
    const sheets = fileKind(path) === 'audio' ? await this.#sheetsIn(dirname(path)) : [];
    const sheet = sheets.find(({ audioFiles }) => audioFiles?.includes(path));
    if (sheet?.audioFiles?.length === 1 && sheet.tracks!.length > 1) return sheet;
    const mayHoldTracks = MAY_HOLD_TRACKS.has(extensionOf(path)) || mentions.some(({ track }) => track);
    const own = mayHoldTracks ? await probe(path).catch(() => undefined) : undefined;
    return own?.tracks && own.tracks.length > 1 ? own : undefined;
  }

  #sheetsIn(folder: string): Promise<MediaInfo[]> {
    const read = async (): Promise<MediaInfo[]> => {
      const sheets: MediaInfo[] = [];
      for (const name of new Set((await this.#finder.list(folder)).values()))
        if (fileKind(name) === 'cue')
          await probe(join(folder, name)).then(
            (info) => sheets.push(info),
            () => {},
          );
      return sheets.sort(bySheetTrust);
    };
    if (!this.#sheets.has(folder)) this.#sheets.set(folder, read());
    return this.#sheets.get(folder)!;
  }
}
