import { hash } from 'node:crypto';
import { type Dirent, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { isDraftName } from '../../drafts.ts';
import { errorData, fileError, OnebitError } from '../../errors.ts';
import { resolveLinksSync } from '../../folders.ts';
import { fileKind, isCompanion, isPassedOver } from '../../formats/file-kinds.ts';
import { nameOfBytes, systemPath } from '../../formats/raw-names.ts';
import { stemOf, withSeparator } from '../model/path-names.ts';
import { fold, hashText } from '../model/text.ts';
import type { Approach, FileResult, ListedFile, Listing, ListJob, Picture } from './jobs.ts';
import { ARTWORK_FOLDER, chooseCover, isPicture } from './pictures.ts';
import { stampOf } from './stamp.ts';

/** A folder that a program hides, unlike the bins and snapshots of a system, may be one that the listener meant. */
const HIDDEN = /^\.[a-z_@]/;
const MOST_HIDDEN_FOLDERS = 20;

type Entry = [name: string, type: Dirent<string | Buffer>];

export function isMusic(name: string): boolean {
  const kind = fileKind(name);
  return kind === 'audio' || kind === 'cue';
}

function entriesOf(folder: string): Entry[] {
  const path = systemPath(folder);
  const entries = readdirSync(path, { withFileTypes: true }).map((entry): Entry => [entry.name, entry]);
  const exact = entries.some(([name]) => name.includes('\ufffd'))
    ? readdirSync(path, { withFileTypes: true, encoding: 'buffer' }).map((entry): Entry => [
        nameOfBytes(entry.name),
        entry,
      ])
    : entries;
  return exact.sort(([a], [b]) => (a < b ? -1 : 1));
}

/** A cover is a nicety: whatever goes wrong with it, the music is still listed. */
function pictureAt(path: string, approach: Approach): Picture | null {
  try {
    approach(path);
    const stats = statSync(systemPath(path));
    return stats.isFile() ? { path, stamp: stampOf(stats) } : null;
  } catch {
    return null;
  }
}

function entriesIfAny(folder: string, approach: Approach): Entry[] {
  try {
    approach(folder);
    return entriesOf(folder);
  } catch {
    return [];
  }
}

function findCover(
  folder: string,
  pictures: string[],
  subfolders: Listing['subfolders'],
  approach: Approach,
): Picture | null {
  let name = chooseCover(pictures);
  const artwork = name ? undefined : subfolders.find((subfolder) => ARTWORK_FOLDER.test(subfolder.name));
  if (artwork) {
    folder = join(folder, artwork.name);
    name = chooseCover(entriesIfAny(folder, approach).flatMap(([file]) => (isPicture(file) ? file : [])));
  }
  return name ? pictureAt(join(folder, name), approach) : null;
}

const foldedStem = (name: string): string => fold(stemOf(name));

function holdsMusic(top: string, approach: Approach): boolean {
  const folders = [top];
  for (const folder of folders.values().take(MOST_HIDDEN_FOLDERS))
    for (const [name, type] of entriesIfAny(folder, approach)) {
      if (type.isDirectory()) folders.push(join(folder, name));
      else if (isMusic(name)) return true;
    }
  return false;
}

export function listFolder(job: ListJob, approach: Approach): Listing {
  approach(job.folder);
  const isPlain = (path: string): boolean => systemPath(path) === path;
  const realPath = job.realPath ?? (isPlain(job.folder) ? resolveLinksSync(job.folder) : job.folder);
  const prefix = withSeparator(job.folder);
  const subfolders: Listing['subfolders'] = [];
  const files: ListedFile[] = [];
  const companions: ListedFile[] = [];
  const pictures: string[] = [];
  const drafts: string[] = [];
  const failures: FileResult[] = [];
  const fail = (name: string, error: OnebitError): number =>
    failures.push({ name, tracks: [], warnings: [], error: errorData(error) });
  const leaveOut = (name: string, cause: string): number =>
    fail(name, new OnebitError('unsupported', `${prefix}${name}: ${cause}`));

  for (const [name, type] of entriesOf(job.folder)) {
    const path = prefix + name;
    const music = isMusic(name);
    if (type.isDirectory()) {
      if (!isPassedOver(name)) subfolders.push({ name });
      else if (HIDDEN.test(name) && holdsMusic(path, approach))
        leaveOut(name, 'it is a hidden folder, so its music is left out until you rename it');
    } else if (isPicture(name)) pictures.push(name);
    else if (isDraftName(name)) drafts.push(name);
    else if (music || isCompanion(name) || (type.isSymbolicLink() && !isPassedOver(name))) {
      try {
        approach(path);
        const stats = statSync(systemPath(path));
        if (stats.isDirectory()) subfolders.push({ name, linkTarget: isPlain(path) ? resolveLinksSync(path) : path });
        else if (music || isCompanion(name)) (music ? files : companions).push({ name, stamp: stampOf(stats) });
      } catch (error) {
        const failure = fileError(path, error);
        const justGone = failure.code === 'missing' && !type.isSymbolicLink();
        if (music && !justGone) fail(name, failure);
      }
    }
  }

  // A sidecar changes what its audio file is read as, so it counts as a change of that file.
  for (const [stem, beside] of Map.groupBy(companions, ({ name }) => foldedStem(name)))
    for (const file of files) if (foldedStem(file.name) === stem) file.stamp += `+${hashText(JSON.stringify(beside))}`;
  const stems = new Set(pictures.length > 0 ? files.map(({ name }) => foldedStem(name)) : []);
  const named = pictures.filter((name) => stems.has(foldedStem(name)));
  const namedPictures = named.flatMap((name) => pictureAt(prefix + name, approach) ?? []);
  const others = pictures.filter((name) => !named.includes(name));
  const picture = findCover(
    job.folder,
    stems.size > 1 && files.some(isImage) ? others : pictures,
    subfolders,
    approach,
  );

  const contents = { files, picture, namedPictures, failures };
  const signature = hash('sha1', realPath + JSON.stringify(contents), 'base64');
  const changed = signature === job.signature ? undefined : { signature, ...contents };
  return { realPath, subfolders, fileCount: files.length, changed, drafts: drafts.length > 0 ? drafts : undefined };
}

/** One image's own picture is no cover for the others in its folder. */
function isImage({ name }: ListedFile): boolean {
  return /\.(iso|cue)$/i.test(name);
}
