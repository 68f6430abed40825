import { OnebitError } from '../../errors.ts';
import type { TrackInfo } from '../../formats/types.ts';
import type { Store } from '../store/store.ts';
import { requirePlaylist, visibleEntries } from '../user/playlist-queries.ts';
import { line, timeText } from './lines.ts';
import { testOf } from './match.ts';
import { SongIndex } from './song-index.ts';
import { SongTable } from './song-table.ts';
import { walk, type Directory, type SongTree } from './song-tree.ts';
import { songWriter, tagReader, type Song } from './song.ts';
import { countText, groupsOf, listText, playingTime } from './tag-lists.ts';
import type { Detail, Item, SongFilter, SongOrder, Tag } from './types.ts';

const idsOf = (songs: Song[]): number[] => songs.map(({ id }) => id);

function lookUp(tree: SongTree, uri: string): Song | Directory {
  const found = tree.directory(uri) ?? tree.song(uri);
  if (!found) throw new OnebitError('missing', 'The library has no such song or directory');
  return found;
}

function sorted(songs: Song[], { by, descending }: SongOrder): Song[] {
  const read = by === 'Last-Modified' ? undefined : tagReader(by);
  const keyed = songs.map((song) => {
    const text = read?.(song)?.list[0] ?? '';
    return { song, key: !read ? song.modified : by === 'Track' || by === 'Disc' ? Number(text) : text };
  });
  const sign = descending ? -1 : 1;
  return keyed.sort((a, b) => (a.key < b.key ? -sign : a.key > b.key ? sign : 0)).map(({ song }) => song);
}

/** The MPD server's questions, for the library's thread. None of them writes. */
export function mpdCalls(store: Store, isScanning: () => boolean) {
  const index = new SongIndex(store, isScanning);

  async function select(filter: SongFilter): Promise<[SongTable, number[]]> {
    const tree = await index.tree();
    for (const part of filter.kind === 'and' ? filter.filters : [filter])
      if (part.kind === 'base') lookUp(tree, part.uri);
    return [tree.table, tree.table.rows(testOf(tree.table, filter))];
  }

  async function songsOf(filter: SongFilter): Promise<Song[]> {
    const [{ songs }, rows] = await select(filter);
    return rows.map((row) => songs[row]);
  }

  return {
    /** Each differs once what it is named for has changed. */
    mpdStamps: () => ({
      database: index.stamp(),
      stored_playlist: store.value<string>('SELECT json_group_array(json_array(id, name, changedAt)) FROM playlists'),
      sticker: store.cached('mpd ratings', () =>
        store.value<string>("SELECT total(id * rating) || ' ' || total(rating) FROM tracks"),
      ),
    }),

    mpdForget: () => index.forget(),

    async mpdFind(filter: SongFilter, order?: SongOrder): Promise<number[]> {
      const songs = await songsOf(filter);
      return idsOf(order ? sorted(songs, order) : songs);
    },

    mpdList: async (filter: SongFilter, tags: Tag[]) => listText(...(await select(filter)), tags),
    mpdCount: async (filter: SongFilter, group?: Tag) => countText(...(await select(filter)), group),

    async mpdStats() {
      const [table, rows] = await select({ kind: 'and', filters: [] });
      const count = (tag: Tag): number => [...groupsOf(table, rows, tag).keys()].filter(Boolean).length;
      return {
        artists: count('Artist'),
        albums: count('Album'),
        songs: rows.length,
        db_playtime: playingTime(table, rows),
        db_update: index.changedAt,
      };
    },

    /** What lies in a directory, or with `deep` under it. */
    async mpdBrowse(uri: string, { deep, dated }: { deep: boolean; dated: boolean }): Promise<Item[]> {
      const top = lookUp(await index.tree(), uri);
      if ('id' in top) return [top.id];
      const heading = (directory: Directory): string =>
        line('directory', directory.uri) + (dated ? line('Last-Modified', timeText(directory.modified)) : '');
      if (!deep) return [...idsOf(top.songs), ...top.children.map(heading)];
      const items: Item[] = [];
      walk(top, (directory) => {
        if (directory.uri !== '') items.push(heading(directory));
        for (const { id } of directory.songs) items.push(id);
      });
      return items;
    },

    /** The song itself, or what is to be played of a directory. */
    async mpdResolve(uri: string): Promise<{ ids: number[]; isSong: boolean }> {
      const tree = await index.tree();
      const found = lookUp(tree, uri);
      return 'id' in found ? { ids: [found.id], isSong: true } : { ids: idsOf(tree.playable(found)), isSong: false };
    },

    /** Which of these tracks, such as the queue's, the filter lets through. */
    mpdTest(filter: SongFilter, tracks: (number | TrackInfo)[]): boolean[] {
      const songs = tracks.map(index.finder(tracks));
      const test = testOf(new SongTable(songs.filter((song) => song !== undefined)), filter);
      let row = 0;
      return songs.map((song) => song !== undefined && test(row++));
    },

    async mpdRatings(uri: string): Promise<{ id: number; rating: number }[]> {
      const rated = store.all<{ id: number; rating: number }>('SELECT id, rating FROM tracks WHERE rating > 0');
      const byId = new Map(rated.map((row) => [row.id, row]));
      return (await songsOf({ kind: 'base', uri })).flatMap(({ id }) => byId.get(id) ?? []);
    },

    mpdEntries: (playlistId: number) => visibleEntries(store, requirePlaylist(store, playlistId)),

    mpdWrite(items: Item[], detail: Detail): Uint8Array {
      const bytes = items.every((item) => typeof item !== 'object') && index.ready()?.descriptions(detail)?.join(items);
      if (bytes) return bytes;
      const find = index.finder(items.filter((item) => typeof item !== 'string'));
      const write = songWriter(detail);
      let text = '';
      for (const item of items) {
        const song = typeof item === 'string' ? undefined : find(item);
        text += song ? write(song) : typeof item === 'string' ? item : 'file: (no longer in the library)\n';
      }
      return new TextEncoder().encode(text);
    },
  };
}
