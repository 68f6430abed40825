import { line, lines } from '../../../library/mpd/lines.ts';
import type { SongOrder, Tag } from '../../../library/mpd/types.ts';
import { rangeOf, tagOf, takeOption, uriOf } from '../arguments.ts';
import type { Backend } from '../backend.ts';
import { filterOf } from '../filter-syntax.ts';
import { badArgument } from '../refusal.ts';
import { command, type Command, type Commands } from '../session.ts';
import { addToPlaylist, playlistsText } from './playlists.ts';
import { enqueue } from './queue.ts';

const EXACT = { isSearch: false };
const MAX_GROUPS = 8;

function orderOf(text: string): SongOrder {
  const name = text.replace(/^-/, '');
  return { by: name.toLowerCase() === 'last-modified' ? 'Last-Modified' : tagOf(name), descending: name !== text };
}

async function find(backend: Backend, words: string[], isSearch: boolean): Promise<number[]> {
  const window = rangeOf(takeOption(words, 'window'));
  const sort = takeOption(words, 'sort');
  if (words.length === 0) badArgument('There is no filter');
  const order = sort === undefined ? undefined : orderOf(sort);
  return (await backend.ask('mpdFind', filterOf(words, { isSearch }), order)).slice(...window);
}

function finder(isSearch: boolean): Command {
  return command(1, Infinity, async (session, words) =>
    session.writeSongs(await find(session.backend, words, isSearch)),
  );
}

function adder(isSearch: boolean): Command {
  return command(1, Infinity, async ({ backend }, words) => {
    const place = takeOption(words, 'position');
    await enqueue(backend, await find(backend, words, isSearch), place);
  });
}

function scanner(reread: boolean): Command {
  return command(0, 1, async ({ backend }, [uri]) => {
    uriOf(uri);
    await backend.scan(reread);
    return line('updating_db', backend.updateNumber);
  });
}

export const DATABASE: Commands = {
  find: finder(false),
  search: finder(true),
  findadd: adder(false),
  searchadd: adder(true),
  searchaddpl: command(2, Infinity, async ({ backend }, [name, ...words]) => {
    const place = takeOption(words, 'position');
    await addToPlaylist(backend, name, await find(backend, words, true), place);
  }),

  count: command(1, Infinity, ({ backend }, words) => {
    const group = takeOption(words, 'group');
    return backend.ask('mpdCount', filterOf(words, EXACT), group === undefined ? undefined : tagOf(group));
  }),
  list: command(1, Infinity, async (session, [name, ...words]) => {
    const { backend } = session;
    if (/^file(name)?$/i.test(name))
      return session.writeSongs(await backend.ask('mpdFind', filterOf(words, EXACT)), null);
    const tags: Tag[] = [];
    for (let group; (group = takeOption(words, 'group')) !== undefined;) tags.push(tagOf(group));
    tags.push(tagOf(name));
    if (new Set(tags).size < tags.length || tags.length > MAX_GROUPS) badArgument('The groups repeat, or are too many');
    // The oldest form: "list album ARTIST".
    if (tags.at(-1) === 'Album' && words.length === 1 && !words[0].startsWith('(')) words.unshift('Artist');
    return backend.ask('mpdList', filterOf(words, EXACT), tags);
  }),

  lsinfo: command(0, 1, async (session, [word]) => {
    const uri = uriOf(word);
    await session.writeSongs(await session.backend.ask('mpdBrowse', uri, { deep: false, dated: true }));
    return uri === '' ? playlistsText(session.backend) : '';
  }),
  listall: command(0, 1, async (session, [uri]) =>
    session.writeSongs(await session.backend.ask('mpdBrowse', uriOf(uri), { deep: true, dated: false }), null),
  ),
  listallinfo: command(0, 1, async (session, [uri]) =>
    session.writeSongs(await session.backend.ask('mpdBrowse', uriOf(uri), { deep: true, dated: true })),
  ),

  stats: command(0, 0, async ({ backend }) => {
    const uptime = Math.floor((Date.now() - backend.startedAt) / 1000);
    return lines({ uptime, playtime: Math.floor(backend.playedSeconds), ...(await backend.ask('mpdStats')) });
  }),
  update: scanner(false),
  rescan: scanner(true),
};
