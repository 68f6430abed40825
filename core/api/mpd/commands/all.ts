import { AUDIO_EXTENSIONS } from '../../../formats/file-kinds.ts';
import { line } from '../../../library/mpd/lines.ts';
import { TAG_NAMES, USUAL_TAGS } from '../../../library/mpd/types.ts';
import { integerOf, tagOf } from '../arguments.ts';
import { badArgument, Refusal } from '../refusal.ts';
import { command, type Command, type Commands, type Session } from '../session.ts';
import { DATABASE } from './database.ts';
import { OUTPUTS } from './outputs.ts';
import { PLAYER } from './player.ts';
import { PLAYLISTS } from './playlists.ts';
import { QUEUE } from './queue.ts';
import { SONGS } from './songs.ts';

const WITHOUT_PASSWORD = new Set(['binarylimit', 'close', 'commands', 'notcommands', 'password', 'ping', 'tagtypes']);
/** The connection itself carries these out. */
const OF_THE_CONNECTION = ['close', 'idle'];

const listOf = (key: string, values: Iterable<string>): string =>
  Array.from(values, (value) => line(key, value)).join('');

function tagTypes(session: Session, [action, ...names]: string[]): string | void {
  const { tags } = session;
  if (action === undefined) return listOf('tagtype', tags);
  const named = names.map(tagOf);
  if (action === 'all' || action === 'clear') session.tags = action === 'all' ? USUAL_TAGS : [];
  else if (named.length === 0) badArgument('No tags are named');
  else if (action === 'enable') session.tags = TAG_NAMES.filter((tag) => tags.includes(tag) || named.includes(tag));
  else if (action === 'disable') session.tags = tags.filter((tag) => !named.includes(tag));
  else badArgument(`No such request: ${action}`);
}

export const mayRun = (session: Session, name: string): boolean => session.isAdmitted || WITHOUT_PASSWORD.has(name);

function commandNames(allowed: boolean): Command {
  return command(0, 0, (session) => {
    const names = [...COMMANDS.keys(), ...OF_THE_CONNECTION].sort();
    return listOf(
      'command',
      names.filter((name) => mayRun(session, name) === allowed),
    );
  });
}

/** Clients ask for these lists as they connect. Onebit has no streams, mounts or channels. */
const EMPTY = command(0, 0, () => '');

const ABOUT: Commands = {
  ping: EMPTY,
  urlhandlers: EMPTY,
  channels: EMPTY,
  readmessages: EMPTY,
  listmounts: EMPTY,
  listneighbors: EMPTY,
  commands: commandNames(true),
  notcommands: commandNames(false),
  tagtypes: command(0, Infinity, tagTypes),
  decoders: command(0, 0, () => line('plugin', 'onebit') + listOf('suffix', AUDIO_EXTENSIONS)),
  listpartitions: command(0, 0, () => line('partition', 'default')),
  partition: command(1, 1, (_session, [name]) => {
    if (name !== 'default') throw new Refusal('missing', 'There is no such partition');
  }),
  binarylimit: command(
    1,
    1,
    (session, [bytes]) => void (session.binaryLimit = integerOf(bytes, { min: 64, max: 2 ** 23 })),
  ),
  password: command(1, 1, async (session, [attempt]) => {
    if (!(await session.isPassword(attempt))) throw new Refusal('password', 'That is not the password');
    session.isAdmitted = true;
  }),
};

export const COMMANDS: ReadonlyMap<string, Command> = new Map(
  Object.entries({ ...ABOUT, ...PLAYER, ...QUEUE, ...DATABASE, ...PLAYLISTS, ...SONGS, ...OUTPUTS }),
);
