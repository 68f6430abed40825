/** The backups that Onebit makes by itself, and the recovery from them. */
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { OnebitError } from '../../errors.ts';
import { parseJson, writeJsonFile } from '../../json-file.ts';
import { backupFolder } from '../store/connect.ts';
import type { Store } from '../store/store.ts';
import type { Backup } from './backup-format.ts';
import { userData } from './backup.ts';
import { restoreFile } from './restore.ts';

const DAYS_KEPT = 14;
const MOST_A_DAY = 8;
const DAILY = /^library-(\d{4}-\d\d-\d\d)(?:-(\d+))?\.json$/;

interface Daily {
  path: string;
  day: string;
  number: number;
}

/** How much a backup holds of each thing that the listener made. */
interface Fullness {
  libraryId: string | undefined;
  counts: number[];
  sum: number;
}

function fullnessOf({ libraryId, musicFolders, tracks, playlists, merges = [] }: Backup): Fullness {
  const ofTracks = (count: (track: Backup['tracks'][number]) => unknown): number =>
    tracks.reduce((sum, track) => sum + Number(count(track)), 0);
  const counts = [
    musicFolders.length,
    merges.length,
    playlists.length,
    playlists.reduce((sum, { entries }) => sum + entries.length, 0),
    ofTracks((track) => track.rating > 0),
    ofTracks((track) => track.favourite),
    ofTracks((track) => track.albumFavourite),
    ofTracks((track) => track.playedAt.length + (track.earlierPlays ?? 0)),
    ofTracks((track) => track.corrections?.length ?? 0),
    ofTracks((track) => track.grouping !== undefined),
  ];
  return { libraryId, counts, sum: counts.reduce((sum, count) => sum + count) };
}

/** One that cannot be read counts as empty. */
function fullnessAt({ path }: Daily): Fullness {
  try {
    return fullnessOf(parseJson(readFileSync(path)) as Backup);
  } catch {
    return { libraryId: undefined, counts: [], sum: 0 };
  }
}

/** Another database's backup may hold as many playlists, and yet other ones. */
function mayReplace(fresh: Fullness, old: Fullness): boolean {
  return (
    old.sum === 0 || (old.libraryId === fresh.libraryId && old.counts.every((count, at) => count <= fresh.counts[at]))
  );
}

/** The latest first. */
function dailies(store: Store): Daily[] {
  const folder = backupFolder(store.file);
  return (existsSync(folder) ? readdirSync(folder) : [])
    .flatMap((name) => {
      const [, day, number = 1] = DAILY.exec(name) ?? [];
      return day ? { path: join(folder, name), day, number: Number(number) } : [];
    })
    .sort((a, b) => b.day.localeCompare(a.day) || b.number - a.number);
}

export function dailyBackups(store: Store): string[] {
  return dailies(store).map(({ path }) => path);
}

/** Of those that are due to go, the fullest stays while it is fuller than the latest. */
function dropOld(store: Store, latest: Fullness): void {
  const days = [...Map.groupBy(dailies(store), ({ day }) => day).values()];
  for (const due of [days.slice(DAYS_KEPT).flat(), days[0].slice(MOST_A_DAY - 1)]) {
    const ranked = due.map((daily) => ({ ...daily, ...fullnessAt(daily) })).sort((a, b) => b.sum - a.sum);
    for (const { path } of ranked.slice(ranked[0]?.sum > latest.sum ? 1 : 0)) rmSync(path, { force: true });
  }
}

/** Writes today's file again, or another beside it if the old one holds something more. */
export function saveDailyBackup(store: Store): void {
  const backup = store.read(() => userData(store));
  const fullness = fullnessOf(backup);
  const today = new Date().toISOString().slice(0, 10);
  const last = dailies(store).find(({ day }) => day === today);
  const number = last ? last.number + Number(!mayReplace(fullness, fullnessAt(last))) : 1;
  writeJsonFile(join(backupFolder(store.file), `library-${today}${number > 1 ? `-${number}` : ''}.json`), backup);
  if (number !== last?.number) dropOld(store, fullness);
}

/** Sets the database aside and starts a new one, at once, and then fills it from the latest sound backup. Gives a line that says so. */
export async function recoverDatabase(store: Store): Promise<string> {
  const news = `${store.file}: it was damaged, so it was set aside as ${store.setAside()}`;
  store.open();
  for (const path of dailyBackups(store)) {
    try {
      await restoreFile(store, path, { undoable: false });
      return `${news}, and your folders, ratings and playlists were restored from ${path}`;
    } catch (error) {
      if (!(error instanceof OnebitError)) throw error;
    }
  }
  return `${news}; there was no backup, so add your music folders again`;
}
