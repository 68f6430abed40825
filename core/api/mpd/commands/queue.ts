import { randomInt } from 'node:crypto';
import { line, lines } from '../../../library/mpd/lines.ts';
import { integerOf, rangeOf, uriOf } from '../arguments.ts';
import type { Backend } from '../backend.ts';
import { filterOf } from '../filter-syntax.ts';
import type { QueuedSong } from '../queue-view.ts';
import { badArgument, Refusal } from '../refusal.ts';
import { command, type Command, type Commands, type Session } from '../session.ts';

/** The most keys that a route takes. */
const KEYS_AT_ONCE = 100_000;

export function writeQueued(session: Session, songs: QueuedSong[]): Promise<void> {
  return session.writeSongs(songs.flatMap(({ track, position, key }) => [track, `Pos: ${position}\nId: ${key}\n`]));
}

/** The key that is at a position among `keys`, or null for their end. "+0" is just after what plays, and "-0" before. */
async function keyAtPlace({ api, queue }: Backend, keys: number[], place: string): Promise<number | null> {
  let position = integerOf(place.replace(/^[+-]/, ''));
  if (/^[+-]/.test(place)) {
    const { index } = await api.player.status();
    if (index < 0) throw new Refusal('state', 'Nothing is playing');
    const current = keys.indexOf(queue.keys[index]);
    if (current < 0) badArgument('The song that plays cannot be moved beside itself');
    position = place.startsWith('+') ? current + 1 + position : current - position;
  }
  return position < 0 || position > keys.length
    ? badArgument('The queue is not that long')
    : (keys.at(position) ?? null);
}

/** Gives the first of the new keys. */
export async function enqueue(backend: Backend, ids: number[], place?: string): Promise<number | undefined> {
  const before = place === undefined ? null : await keyAtPlace(backend, (await backend.queue.current()).keys, place);
  if (ids.length === 0) return undefined;
  const selection = { kind: 'tracks', ids } as const;
  return (await backend.api.player.play({ selection, when: 'last', beforeKey: before ?? undefined })).firstKey;
}

async function inParts(keys: number[], act: (keys: number[]) => Promise<unknown>): Promise<void> {
  for (let at = 0; at < keys.length; at += KEYS_AT_ONCE) await act(keys.slice(at, at + KEYS_AT_ONCE));
}

const putBefore = ({ api }: Backend, all: number[], beforeKey: number | null): Promise<void> =>
  inParts(all, (keys) => api.queue.move({ keys, beforeKey }));

/** A command whose first argument picks songs: by a range of positions, or by one id. */
function onSongs(
  by: 'range' | 'id',
  [fewest, most]: Command['takes'],
  run: (session: Session, positions: number[], words: string[]) => unknown,
): Command {
  return command(fewest, most, async (session, [first, ...words]) => {
    const queue = await session.backend.queue.current();
    return run(
      session,
      by === 'id' && first !== undefined ? [queue.positionOfId(first)] : queue.positions(first),
      words,
    );
  });
}

const keysAt = ({ queue }: Backend, positions: number[]): number[] => positions.map((position) => queue.keys[position]);

async function describe(session: Session, positions: number[]): Promise<void> {
  await writeQueued(session, await session.backend.queue.songs(positions));
}

function remove({ backend }: Session, positions: number[]): Promise<void> {
  return inParts(keysAt(backend, positions), (keys) => backend.api.queue.remove({ keys }));
}

async function move({ backend }: Session, positions: number[], [place]: string[]): Promise<void> {
  const moving = keysAt(backend, positions);
  const others = backend.queue.keys.toSpliced(positions.at(0) ?? 0, positions.length);
  await putBefore(backend, moving, await keyAtPlace(backend, others, place));
}

async function swap({ api, queue: { keys } }: Backend, positions: number[]): Promise<void> {
  const [low, high] = positions.toSorted((a, b) => a - b);
  if (high >= keys.length) badArgument('The queue is not that long');
  if (low === high) return;
  await api.queue.move({ keys: [keys[high]], beforeKey: keys[low] });
  await api.queue.move({ keys: [keys[low]], beforeKey: keys.at(high + 1) ?? null });
}

/** What plays goes first, so that all the rest is still to come. */
async function shuffle({ backend }: Session, positions: number[]): Promise<void> {
  const keys = keysAt(backend, positions);
  const beforeKey = backend.queue.keys.at((positions.at(-1) ?? 0) + 1) ?? null;
  const { entry, state } = await backend.api.player.status();
  const rank = (key: number): number => (key === entry?.key && state !== 'stopped' ? -1 : randomInt(2 ** 40));
  const ranked = keys.map((key) => ({ key, rank: rank(key) })).sort((a, b) => a.rank - b.rank);
  await inParts(
    ranked.map(({ key }) => key),
    (part) => backend.api.queue.move({ keys: part, beforeKey, asGiven: true }),
  );
}

function changes(write: (session: Session, positions: number[]) => unknown): Command {
  return command(1, 2, async (session, [version, range]) => {
    const [start, end] = rangeOf(range);
    const positions = (await session.backend.queue.current()).changedSince(integerOf(version, { min: -1 }));
    return write(
      session,
      positions.filter((position) => position >= start && position < end),
    );
  });
}

function finder(isSearch: boolean): Command {
  return command(1, Infinity, async (session, words) => {
    const filter = filterOf(words, { isSearch });
    const queue = await session.backend.queue.current();
    const songs = await queue.songs(queue.positions());
    const passed = await session.backend.ask(
      'mpdTest',
      filter,
      songs.map(({ track }) => track),
    );
    await writeQueued(
      session,
      songs.filter((_, at) => passed[at]),
    );
  });
}

export const QUEUE: Commands = {
  add: command(1, 2, async ({ backend }, [uri, place]) => {
    await enqueue(backend, (await backend.ask('mpdResolve', uriOf(uri))).ids, place);
  }),
  addid: command(1, 2, async ({ backend }, [uri, place]) => {
    const { ids, isSong } = await backend.ask('mpdResolve', uriOf(uri));
    if (!isSong) throw new Refusal('missing', 'That is not a song');
    return line('Id', (await enqueue(backend, ids, place))!);
  }),
  clear: command(0, 0, ({ backend }) => backend.api.queue.clear()),
  delete: onSongs('range', [1, 1], remove),
  deleteid: onSongs('id', [1, 1], remove),
  move: onSongs('range', [2, 2], move),
  moveid: onSongs('id', [2, 2], move),
  shuffle: onSongs('range', [0, 1], shuffle),
  swap: onSongs('range', [2, 2], ({ backend }, [first], [second]) =>
    swap(backend, [first ?? Infinity, integerOf(second)]),
  ),
  swapid: onSongs('id', [2, 2], ({ backend }, [first], [id]) => swap(backend, [first, backend.queue.positionOfId(id)])),

  playlistinfo: onSongs('range', [0, 1], describe),
  playlistid: onSongs('id', [0, 1], describe),
  playlist: onSongs('range', [0, 0], async (session, positions) => {
    const songs = await session.backend.queue.songs(positions);
    await session.writeSongs(
      songs.flatMap(({ position, track }) => [`${position}:`, track]),
      null,
    );
  }),
  playlistfind: finder(false),
  playlistsearch: finder(true),
  plchanges: changes(describe),
  plchangesposid: changes(({ backend }, positions) =>
    positions.map((cpos) => lines({ cpos, Id: backend.queue.keys[cpos] })).join(''),
  ),
};
