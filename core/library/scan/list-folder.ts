import { hash } from 'node:crypto';
import { readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { errorData, fileError, OnebitError } from '../../errors.ts';
import { fileKind } from '../../formats/file-kinds.ts';
import { withSeparator } from '../model/path-names.ts';
import type { Approach, FileResult, ListedFile, Listing, ListJob } from './jobs.ts';
import { ARTWORK_FOLDER, chooseCover, isPicture } from './pictures.ts';
import { stampOf } from './stamp.ts';

/** Hidden folders, and the bins, snapshots and thumbnail stores of Windows and NAS systems. "...And Justice" is an album. */
const NOT_MUSIC =
  /^(\.[^.]|\$RECYCLE\.BIN$|System Volume Information$|lost\+found$|@eaDir$|#recycle$|#snapshot$|@Recycle$|__MACOSX$)/i;

export function isPassedOver(folderName: string): boolean {
  return NOT_MUSIC.test(folderName);
}

export function isMusic(name: string): boolean {
  const kind = fileKind(name);
  return kind === 'audio' || kind === 'cue';
}

/** A cover is a nicety: whatever goes wrong with it, the music is still listed. */
function findPicture(
  folder: string,
  pictures: string[],
  subfolders: Listing['subfolders'],
  approach: Approach,
): { path: string; stamp: string } | null {
  try {
    let name = chooseCover(pictures);
    const artwork = name ? undefined : subfolders.find((subfolder) => ARTWORK_FOLDER.test(subfolder.name));
    if (artwork) {
      approach((folder = join(folder, artwork.name)));
      name = chooseCover(readdirSync(folder).filter(isPicture).sort());
    }
    if (!name) return null;
    const path = join(folder, name);
    approach(path);
    const stats = statSync(path);
    return stats.isFile() ? { path, stamp: stampOf(stats) } : null;
  } catch {
    return null;
  }
}

export function unreadable(path: string, error: unknown): OnebitError {
  const failure = fileError(path, error);
  return failure.code === 'missing' && path.includes('\ufffd')
    ? new OnebitError('unsupported', `${path}: its name is not valid UTF-8, so please rename it`)
    : failure;
}

export function listFolder(job: ListJob, approach: Approach): Listing {
  approach(job.folder);
  const realPath = job.realPath ?? realpathSync.native(job.folder);
  const entries = readdirSync(job.folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  const prefix = withSeparator(job.folder);
  const subfolders: Listing['subfolders'] = [];
  const files: ListedFile[] = [];
  const pictures: string[] = [];
  const failures: FileResult[] = [];
  let signed = '';

  for (const entry of entries) {
    const { name } = entry;
    if (entry.isDirectory()) {
      if (!isPassedOver(name)) subfolders.push({ name });
      continue;
    }
    const music = isMusic(name);
    if (isPicture(name)) pictures.push(name);
    else if (music || (entry.isSymbolicLink() && !isPassedOver(name))) {
      const path = prefix + name;
      try {
        approach(path);
        const stats = statSync(path);
        if (stats.isDirectory()) subfolders.push({ name, linkTarget: realpathSync.native(path) });
        else if (music) {
          const stamp = stampOf(stats);
          files.push({ name, stamp });
          signed += `${name}/${stamp}/`;
        }
      } catch (error) {
        const failure = unreadable(path, error);
        const justGone = failure.code === 'missing' && !entry.isSymbolicLink();
        if (!music || justGone) continue;
        failures.push({ name, tracks: [], warnings: [], error: errorData(failure) });
        signed += failure.message;
      }
    }
  }

  const picture = findPicture(job.folder, pictures, subfolders, approach);
  const signature = hash('sha1', `${realPath}/${signed}${picture?.path}/${picture?.stamp}`, 'base64');
  const changed = signature === job.signature ? undefined : { signature, files, picture, failures };
  return { realPath, subfolders, fileCount: files.length, changed };
}
