import { join } from 'node:path';
import { createRouterClient } from '@orpc/server';
import { library as libraryRoutes } from '../../core/api/routes/library.ts';
import { playlists } from '../../core/api/routes/playlists.ts';
import { tags } from '../../core/api/routes/tags.ts';
import { Jobs } from '../../core/app/jobs.ts';
import { openLibrary } from '../../core/library/library.ts';
import { libraryCalls } from '../../core/library/thread/calls.ts';
import { writeTrack } from './generated-library.ts';
import { scratchFolder } from './scratch.ts';

// Every scan starts threads, each of which would otherwise strip the types from the same sources again.
process.env.NODE_COMPILE_CACHE ??= scratchFolder();

/** A library in scratch folders, on this thread, with its API. `context` is the test's, and closes it. */
export function libraryRig(context, { home = scratchFolder(), music = scratchFolder(), caller = 'local' } = {}) {
  const notices = [];
  const library = openLibrary(home, { onNotice: (message) => notices.push(message) });
  context?.after(() => library.close());
  const calls = libraryCalls(library);
  const call = async (name, ...args) => structuredClone(await calls[name](...structuredClone(args)));
  const api = createRouterClient(
    { library: libraryRoutes, playlists, tags },
    { context: { app: { library: { call }, jobs: new Jobs() }, caller } },
  );
  const tracks = async (query = {}) => (await api.library.tracks({ sort: 'path', limit: 1000, ...query })).items;
  return {
    home,
    music,
    library,
    api,
    call,
    notices,
    tracks,
    write: (path, ...rest) => writeTrack(join(music, path), ...rest),
    async scan() {
      await library.addFolder(music);
      await library.scan();
    },
    titles: async (query) => (await tracks(query)).map((track) => track.title),
    track: async (title) => (await tracks()).find((track) => track.title === title),
    albums: async (query = {}) => (await api.library.albums(query)).items,
    async album(title) {
      const { items } = await api.library.albums({});
      return api.library.album({ id: items.find((album) => album.title === title).id });
    },
    entries: async (id) => (await api.playlists.entries({ id })).items.map(({ track }) => track.title),
  };
}

export function selecting(...tracks) {
  return { kind: 'tracks', ids: tracks.map((track) => track.id) };
}

export async function picture(background, format = 'png') {
  const { default: sharp } = await import('sharp');
  return sharp({ create: { width: 300, height: 300, channels: 3, background } })
    .toFormat(format)
    .toBuffer();
}

/** The strongest of red, green and blue in a picture file. */
export async function colourOf(path) {
  const { default: sharp } = await import('sharp');
  const { dominant } = await sharp(path).stats();
  return dominant.r > 200 ? 'red' : dominant.g > 100 ? 'green' : 'blue';
}
