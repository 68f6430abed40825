/** What is asked of one song: its cover, and its rating as a sticker. */
import { readFile } from 'node:fs/promises';
import { line, lines } from '../../../library/mpd/lines.ts';
import type { Track } from '../../../library/types.ts';
import { integerOf, secondsOf, uriOf } from '../arguments.ts';
import type { Backend } from '../backend.ts';
import { badArgument, Refusal } from '../refusal.ts';
import { command, type Commands, type Session } from '../session.ts';

const COVER_PIXELS = 1024;
/** Clients count to 10, and Onebit to five stars. */
const POINTS_A_STAR = 2;
const COMPARISONS = new Map<string, (a: number, b: number) => boolean>([
  ['=', (a, b) => a === b],
  ['<', (a, b) => a < b],
  ['>', (a, b) => a > b],
]);

/** Some clients ask for the cover of a directory. */
async function trackAt(backend: Backend, uri: string, { orFirstIn = false } = {}): Promise<Track> {
  const { ids, isSong } = await backend.ask('mpdResolve', uriOf(uri));
  const [track] = isSong || orFirstIn ? await backend.api.library.tracksById({ ids: ids.slice(0, 1) }) : [];
  if (!track) throw new Refusal('missing', 'That is not a song');
  return track;
}

/** Tells whether there is a cover. */
async function writeCover(session: Session, [uri, from]: string[], type?: string): Promise<boolean> {
  const start = integerOf(from);
  const { coverId } = await trackAt(session.backend, uri, { orFirstIn: true });
  const path = coverId && (await session.backend.ask('coverFile', coverId, COVER_PIXELS));
  if (!path) return false;
  const picture = await readFile(path);
  if (start > picture.length) badArgument('The picture is not that long');
  const part = picture.subarray(start, start + session.binaryLimit);
  await session.write(
    Buffer.concat([Buffer.from(lines({ size: picture.length, type, binary: part.length })), part, Buffer.from('\n')]),
  );
  return true;
}

const stickerLine = (stars: number): string => line('sticker', `rating=${stars * POINTS_A_STAR}`);

async function findRated(session: Session, uri: string, [name, operator, value]: string[]): Promise<void> {
  const compare =
    operator === undefined ? () => true : (COMPARISONS.get(operator) ?? badArgument(`No such operator: ${operator}`));
  const points = operator === undefined ? 0 : secondsOf(value ?? '');
  const rated = name === 'rating' ? await session.backend.ask('mpdRatings', uriOf(uri)) : [];
  const found = rated.filter(({ rating }) => compare(rating * POINTS_A_STAR, points));
  await session.writeSongs(
    found.flatMap(({ id, rating }) => [id, stickerLine(rating)]),
    null,
  );
}

async function sticker(session: Session, [action, type, uri, ...words]: string[]): Promise<string | void> {
  const { backend } = session;
  if (type !== 'song') badArgument('Only songs have stickers');
  if (action === 'find' && words.length > 0) return findRated(session, uri, words);
  const { id, rating } = await trackAt(backend, uri);
  const [name = 'rating', value] = words;
  async function rate(stars: number): Promise<void> {
    await backend.api.library.rate({ selection: { kind: 'tracks', ids: [id] }, rating: stars });
    await backend.catchUp({ libraryToo: true });
  }

  if (action === 'list' && words.length === 0) return rating > 0 ? stickerLine(rating) : '';
  if (action === 'set' && words.length === 2) {
    if (name !== 'rating') badArgument('The only sticker is "rating"');
    return rate(Math.ceil(integerOf(value, { max: 5 * POINTS_A_STAR }) / POINTS_A_STAR));
  }
  if (!(action === 'get' && words.length === 1) && !(action === 'delete' && words.length <= 1))
    badArgument('No such request');
  if (name !== 'rating' || rating === 0) throw new Refusal('missing', 'There is no such sticker');
  return action === 'get' ? stickerLine(rating) : rate(0);
}

export const SONGS: Commands = {
  albumart: command(2, 2, async (session, words) => {
    if (!(await writeCover(session, words))) throw new Refusal('missing', 'There is no cover');
  }),
  readpicture: command(2, 2, (session, words) => writeCover(session, words, 'image/jpeg')),
  sticker: command(3, 6, sticker),
};
