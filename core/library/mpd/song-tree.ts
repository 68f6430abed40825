import { Descriptions } from './descriptions.ts';
import { SongTable } from './song-table.ts';
import { tagReader, type Song } from './song.ts';
import { USUAL_TAGS, type Detail } from './types.ts';
import { SURROUND_SUFFIX } from './uris.ts';

export interface Directory {
  uri: string;
  /** That of its newest song. */
  modified: number;
  songs: Song[];
  children: Directory[];
}

const [ALBUM, DISC, TRACK] = (['Album', 'Disc', 'Track'] as const).map(tagReader);
const { compare } = new Intl.Collator('en');

const parentOf = (uri: string): string => uri.slice(0, Math.max(0, uri.lastIndexOf('/')));

function inAlbumOrder(a: Song, b: Song): number {
  const byNumber = (read: typeof DISC): number => Number(read(a)?.list[0] ?? 0) - Number(read(b)?.list[0] ?? 0);
  const byAlbum = ALBUM(a) === ALBUM(b) ? 0 : compare(ALBUM(a)?.list[0] ?? '', ALBUM(b)?.list[0] ?? '');
  return byAlbum || byNumber(DISC) || byNumber(TRACK) || compare(a.uri, b.uri);
}

/** A directory's songs come first, and then each directory in it. */
export function walk(directory: Directory, visit: (directory: Directory) => void): void {
  visit(directory);
  for (const child of directory.children) walk(child, visit);
}

/** The library as MPD's clients see it, in MPD's order. */
export class SongTree {
  readonly table = new SongTable([]);
  #descriptions: Descriptions | undefined;
  readonly byId = new Map<number, Song>();
  readonly #directories = new Map<string, Directory>();

  add(song: Song): void {
    this.byId.set(song.id, song);
    this.#make(parentOf(song.uri)).songs.push(song);
  }

  /** The descriptions of songs that are `earlier`'s too are taken from there. */
  async finish(earlier?: SongTree): Promise<this> {
    this.#arrange(this.#make(''));
    this.#descriptions = await Descriptions.of(this.table.songs, (song) =>
      earlier?.byId.get(song.id) === song ? earlier.#descriptions?.bytesOf(song.id) : undefined,
    );
    return this;
  }

  /** The ready-made ones, if this detail comes to the same for the tags that the library has. */
  descriptions(detail: Detail): Descriptions | undefined {
    const isUsual = detail && this.table.tagsInUse().every((tag) => detail.includes(tag) === USUAL_TAGS.includes(tag));
    return isUsual ? this.#descriptions : undefined;
  }

  directory(uri: string): Directory | undefined {
    return this.#directories.get(uri);
  }

  song(uri: string): Song | undefined {
    return this.directory(parentOf(uri))?.songs.find((song) => song.uri === uri);
  }

  /** To add a folder is to add an image's music once, so its multichannel area comes only when it is named itself. */
  playable(top: Directory): Song[] {
    const songs: Song[][] = [];
    walk(top, (directory) => {
      const { uri } = directory;
      const isSecondArea =
        uri.endsWith(SURROUND_SUFFIX) && this.song(`${uri.slice(0, -SURROUND_SUFFIX.length)}/track0001`);
      if (directory === top || !isSecondArea) songs.push(directory.songs);
    });
    return songs.flat();
  }

  #make(uri: string): Directory {
    let directory = this.#directories.get(uri);
    if (directory) return directory;
    this.#directories.set(uri, (directory = { uri, modified: 0, songs: [], children: [] }));
    if (uri !== '') this.#make(parentOf(uri)).children.push(directory);
    return directory;
  }

  #arrange(directory: Directory): void {
    for (const song of directory.songs.sort(inAlbumOrder)) this.table.songs.push(song);
    for (const child of directory.children.sort((a, b) => compare(a.uri, b.uri))) this.#arrange(child);
    for (const { modified } of [...directory.songs, ...directory.children])
      directory.modified = Math.max(directory.modified, modified);
  }
}
