import { lines, oneLine, timeText } from '../../../library/mpd/lines.ts';
import type { Playlist } from '../../../library/types.ts';
import { integerOf, rangeOf, uriOf } from '../arguments.ts';
import type { Backend } from '../backend.ts';
import { badArgument, Refusal } from '../refusal.ts';
import { command, type Command, type Commands } from '../session.ts';
import { enqueue } from './queue.ts';

/** The app lets playlists share a name and MPD does not, so each later one gets a number. */
async function byName({ api }: Backend): Promise<Map<string, Playlist>> {
  const playlists = new Map<string, Playlist>();
  for (const playlist of (await api.playlists.list()).sort((a, b) => a.id - b.id)) {
    let name = oneLine(playlist.name);
    for (let n = 2; playlists.has(name); n++) name = `${oneLine(playlist.name)} (${n})`;
    playlists.set(name, playlist);
  }
  return playlists;
}

async function idOf(backend: Backend, name: string): Promise<number> {
  const playlist = (await byName(backend)).get(name);
  if (!playlist) throw new Refusal('missing', 'There is no such playlist');
  return playlist.id;
}

async function requireUnused(backend: Backend, name: string): Promise<void> {
  if ((await byName(backend)).has(name.trim())) throw new Refusal('exists', 'There is a playlist of that name');
}

async function entriesOf(
  backend: Backend,
  name: string,
): Promise<{ id: number; entryIds: number[]; trackIds: number[] }> {
  const id = await idOf(backend, name);
  const entries = await backend.ask('mpdEntries', id);
  return { id, entryIds: entries.map(({ entryId }) => entryId), trackIds: entries.map(({ trackId }) => trackId) };
}

export async function playlistsText(backend: Backend): Promise<string> {
  const playlists = [...(await byName(backend))];
  return playlists
    .map(([playlist, { changedAt }]) => lines({ playlist, 'Last-Modified': timeText(changedAt / 1000) }))
    .join('');
}

/** Makes the playlist if there is none. */
export async function addToPlaylist(backend: Backend, name: string, ids: number[], place?: string): Promise<void> {
  const playlist = (await byName(backend)).get(name);
  const before = place === undefined ? undefined : integerOf(place, { max: playlist?.trackCount ?? 0 });
  const selection = { kind: 'tracks', ids } as const;
  if (playlist) await backend.api.playlists.add({ id: playlist.id, selection, before });
  else await backend.api.playlists.create({ name, selection });
  await backend.catchUp({ libraryToo: true });
}

/** A client that goes idle straight afterwards must hear of its own edit. */
function edit(takes: number, run: (backend: Backend, words: string[]) => Promise<unknown>): Command {
  return command(takes, takes, async ({ backend }, words) => {
    await run(backend, words);
    await backend.catchUp({ libraryToo: true });
  });
}

export const PLAYLISTS: Commands = {
  listplaylists: command(0, 0, ({ backend }) => playlistsText(backend)),
  listplaylist: command(1, 1, async (session, [name]) =>
    session.writeSongs((await entriesOf(session.backend, name)).trackIds, null),
  ),
  listplaylistinfo: command(1, 1, async (session, [name]) =>
    session.writeSongs((await entriesOf(session.backend, name)).trackIds),
  ),
  load: command(1, 3, async ({ backend }, [name, range, place]) => {
    await enqueue(backend, (await entriesOf(backend, name)).trackIds.slice(...rangeOf(range)), place);
  }),
  playlistadd: command(2, 3, async ({ backend }, [name, uri, place]) =>
    addToPlaylist(backend, name, (await backend.ask('mpdResolve', uriOf(uri))).ids, place),
  ),
  save: edit(1, async (backend, [name]) => {
    await requireUnused(backend, name);
    await backend.api.queue.saveAsPlaylist({ name });
  }),
  rm: edit(1, async (backend, [name]) => backend.api.playlists.delete({ id: await idOf(backend, name) })),
  rename: edit(2, async (backend, [old, name]) => {
    const id = await idOf(backend, old);
    await requireUnused(backend, name);
    await backend.api.playlists.update({ id, name });
  }),
  playlistclear: edit(1, async (backend, [name]) => {
    if (!(await byName(backend)).has(name)) return backend.api.playlists.create({ name });
    return backend.api.playlists.remove(await entriesOf(backend, name));
  }),
  playlistdelete: edit(2, async (backend, [name, range]) => {
    const { id, entryIds } = await entriesOf(backend, name);
    const [start, end] = rangeOf(range);
    if (start >= entryIds.length) badArgument('The playlist is not that long');
    await backend.api.playlists.remove({ id, entryIds: entryIds.slice(start, end) });
  }),
  playlistmove: edit(3, async (backend, [name, ...places]) => {
    const { id, entryIds } = await entriesOf(backend, name);
    const [from, to] = places.map((place) => integerOf(place, { max: entryIds.length - 1 }));
    await backend.api.playlists.move({ id, entryIds: [entryIds[from]], before: to > from ? to + 1 : to });
  }),
};
