// Where each track of a shelf goes. It depends only on the inputs, so a second run finds the files of the first.
import { stat } from 'node:fs/promises';
import { basename, dirname, extname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { resolveLinks } from '../folders.ts';
import { expandPaths } from '../formats/expand.ts';
import { probe, tracksOfArea } from '../formats/open.ts';
import { readableName } from '../formats/raw-names.ts';
import type { TrackInfo, TrackRef } from '../formats/types.ts';
import { foldedPath, NameGiver, safeFileName, trackFileName } from './file-names.ts';

export interface Placed {
  track: TrackInfo;
  path: string;
}

export interface Placing {
  placed: Placed[];
  problems: string[];
  /** The files that were found, in the form of `foldedPath`. None may be replaced. */
  sources: Set<string>;
}

const stemOf = (path: string): string => readableName(basename(path, extname(path)));

function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== '..' && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/** The deepest folder that holds all of these. Windows' drives have none, and then only the first one counts. */
function commonFolder([first, ...rest]: string[]): string {
  let folder = dirname(first);
  while (dirname(folder) !== folder && !rest.every((path) => isInside(folder, path))) folder = dirname(folder);
  return folder;
}

/** An image that lacks the area gives the one it has. */
async function inArea(tracks: TrackInfo[], area: TrackRef['area']): Promise<TrackInfo[]> {
  const chosen: TrackInfo[] = [];
  for (const [path, own] of Map.groupBy(tracks, ({ ref }) => ref.path)) {
    const other = area && own[0].ref.area && own[0].ref.area !== area ? tracksOfArea(await probe(path), area) : [];
    chosen.push(...(other.length > 0 ? other : own));
  }
  return chosen;
}

/** Each track with the folder that it goes into, from FOLDER on. */
async function gather(inputs: string[], area: TrackRef['area'], problems: string[]): Promise<Placed[]> {
  const found = [];
  for (const input of inputs) {
    const expansion = await expandPaths([input]);
    problems.push(...expansion.problems);
    const isFolder = (await stat(input).catch(() => undefined))?.isDirectory();
    for (const track of await inArea(expansion.tracks, area))
      found.push({ track, folder: isFolder ? input : undefined });
  }
  const loose = found.flatMap(({ track, folder }) => (folder ? [] : [track.ref.path]));
  const looseRoot = loose.length > 0 ? commonFolder(loose) : '';
  const folders = [...new Set(found.flatMap(({ folder }) => folder ?? []))];
  const hasNamesakes = new Set(folders.map((folder) => foldedPath(basename(folder)))).size < folders.length;
  const rootOf = (folder: string): string =>
    inputs.length === 1 ? folder : hasNamesakes ? commonFolder(folders) : dirname(folder);
  const seen = new Set<string>();
  return found.flatMap(({ track, folder }) => {
    const { path, track: number, area } = track.ref;
    const root = folder ? rootOf(folder) : looseRoot;
    if (seen.size === seen.add(JSON.stringify([path, number, area])).size) return [];
    return [{ track, path: isInside(root, path) ? readableName(relative(root, dirname(path))) : '' }];
  });
}

/** A plain file keeps its name. An image's tracks are named by their tags, in a folder of their own if it has company. */
function named(gathered: Placed[], folder: string): Placed[] {
  const byFolder = Map.groupBy(gathered, ({ path }) => path);
  return gathered.map(({ track, path }) => {
    const { ref } = track;
    if (ref.track === undefined) return { track, path: join(folder, path, stemOf(ref.path)) };
    const hasCompany = byFolder.get(path)!.some((other) => other.track.ref.track && other.track.ref.path !== ref.path);
    return { track, path: join(folder, path, hasCompany ? safeFileName(stemOf(ref.path)) : '', trackFileName(track)) };
  });
}

export async function placeShelf(
  givenInputs: string[],
  givenFolder: string,
  extension: string,
  area: TrackRef['area'],
): Promise<Placing> {
  const real = (path: string): Promise<string> => resolveLinks(resolve(path)).catch(() => resolve(path));
  const inputs = givenInputs.map((input) => resolve(input));
  const folder = resolve(givenFolder);
  const problems: string[] = [];
  const gathered = await gather(inputs, area, problems);

  // What an earlier run wrote is no input, wherever among the inputs FOLDER lies and by whatever link it is reached.
  const realFolder = await real(folder);
  const realInputs = await Promise.all(inputs.map(real));
  const isAround = realInputs.some((input) => isInside(realFolder, input));
  const realPaths = new Map<string, string>();
  for (const { track } of gathered)
    realPaths.set(track.ref.path, realPaths.get(track.ref.path) ?? (await real(track.ref.path)));
  const asInFolder = (path: string): string => foldedPath(join(folder, relative(realFolder, realPaths.get(path)!)));
  const all = named(
    gathered.filter(({ track }) => isAround || !isInside(realFolder, realPaths.get(track.ref.path)!)),
    folder,
  );
  const isOwn = ({ track, path }: Placed): boolean => asInFolder(track.ref.path) === foldedPath(`${path}.${extension}`);
  const names = new NameGiver();
  const placed = all
    .filter((one) => !isOwn(one))
    .map(({ track, path }) => ({ track, path: names.give(path, extension) }));
  const made = new Set(placed.map(({ path }) => foldedPath(path)));

  const sources = new Set(all.map(({ track }) => asInFolder(track.ref.path)));
  for (const sheet of new Set(all.flatMap(({ track: { ref } }) => (ref.track ? [ref.path] : []))))
    for (const file of (await probe(sheet)).audioFiles ?? [])
      sources.add(foldedPath(join(folder, relative(realFolder, await real(file)))));
  return { placed: placed.filter(({ track }) => !made.has(asInFolder(track.ref.path))), problems, sources };
}
