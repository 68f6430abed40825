import { tagReader, type Song, type Values } from './song.ts';
import { TAG_NAMES, type Tag } from './types.ts';

export type Column = (Values | undefined)[];

/** Songs by row. A query runs down a few columns, which is several times as fast as visiting each song's tags. */
export class SongTable {
  readonly songs: Song[];
  readonly #columns = new Map<Tag, Column>();
  #tagsInUse: Tag[] | undefined;

  constructor(songs: Song[]) {
    this.songs = songs;
  }

  column(tag: Tag): Column {
    const column = this.#columns.get(tag) ?? this.songs.map(tagReader(tag));
    this.#columns.set(tag, column);
    return column;
  }

  tagsInUse(): Tag[] {
    if (this.#tagsInUse) return this.#tagsInUse;
    const used = new Uint8Array(TAG_NAMES.length);
    for (const { tags } of this.songs) for (const { place } of tags) used[place] = 1;
    return (this.#tagsInUse = TAG_NAMES.filter((_, place) => used[place]));
  }

  rows(test: (row: number) => boolean): number[] {
    const rows: number[] = [];
    for (let row = 0; row < this.songs.length; row++) if (test(row)) rows.push(row);
    return rows;
  }
}
