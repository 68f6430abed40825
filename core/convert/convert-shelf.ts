import { readFile, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { AudioFormat } from '../audio.ts';
import { fileError, OnebitError } from '../errors.ts';
import { makeFolder } from '../folders.ts';
import { probe } from '../formats/open.ts';
import { listFolder, readableName, systemPath } from '../formats/raw-names.ts';
import type { TrackRef } from '../formats/types.ts';
import { DraftFile, isTaken } from '../formats/write/draft-file.ts';
import { Batch, type BatchControls } from './batch.ts';
import { foldedPath } from './file-names.ts';
import { planConversion, ringsOn } from './plan.ts';
import { type Placed, placeShelf } from './shelf-paths.ts';
import type { ConvertContainer, ConvertOptions, ExportProgress } from './types.ts';

export interface ShelfRequest {
  /** Files, folders, sheets, images and playlists. */
  inputs: string[];
  folder: string;
  container: ConvertContainer;
  options: ConvertOptions;
  area?: TrackRef['area'];
  /** Whether files that are already there are made anew. A source never is. */
  replace?: boolean;
}

export interface ShelfResult extends ExportProgress {
  /** The files that an earlier run wrote. */
  skipped: string[];
}

const PICTURE = /^(?!\.).*\.(jpe?g|png|webp|gif|bmp|tiff?|avif)$/i;
const ARTWORK_FOLDER = /^(art|artwork|covers?|scans?|images)$/i;
/** The lengths of some lossy files are only estimates. */
const LENGTH_TOLERANCE = { lossless: 0.05, lossy: 2 };

const shapeOf = (format: AudioFormat): unknown[] => [
  format.kind,
  format.rate,
  format.channels,
  'bits' in format && format.bits,
];

/** A file gets its name only when it is whole, so one of the right format and length needs no more work. */
async function checkEarlier(
  { track, path }: Placed,
  { container, options }: ShelfRequest,
  advice: string,
): Promise<void> {
  const plan = planConversion(track, container, options, track.ref.path);
  const earlier = await probe(path).catch(() => undefined);
  const excess = (earlier?.seconds ?? NaN) - track.seconds;
  const tolerance = LENGTH_TOLERANCE[track.lossless ? 'lossless' : 'lossy'];
  const isAsLong = excess > -tolerance && (excess < tolerance || ringsOn(plan));
  if (!earlier || !isAsLong || !isDeepStrictEqual(shapeOf(earlier.format), shapeOf(plan.to)))
    throw new OnebitError('invalid', `${path}: it already exists, with another format or length; ${advice}`);
}

async function copyPictures(from: string, to: string, withArtwork: boolean): Promise<void> {
  for (const { name } of await listFolder(from)) {
    const isArtwork = withArtwork && ARTWORK_FOLDER.test(name);
    if (!isArtwork && !PICTURE.test(name)) continue;
    const [source, path] = [join(from, name), join(to, readableName(name))];
    const stats = await stat(systemPath(source)).catch(() => undefined);
    if (isArtwork && stats?.isDirectory()) await copyPictures(source, path, false);
    if (isArtwork || !stats?.isFile() || (await isTaken(path))) continue;
    await makeFolder(to);
    await DraftFile.writeWhole(path, await readFile(systemPath(source)));
  }
}

/** The pictures beside the tracks, and those of each folder above them that the tree keeps, such as a box's. */
async function copyCovers(placed: Placed[], folder: string, onFailure: (error: unknown) => void): Promise<void> {
  const pairs = new Map<string, string>();
  for (const { track, path } of placed) {
    let [from, to] = [dirname(track.ref.path), dirname(path)];
    while (!pairs.has(to)) {
      pairs.set(to, from);
      if (to.length <= folder.length || basename(to) !== readableName(basename(from))) break;
      [from, to] = [dirname(from), dirname(to)];
    }
  }
  for (const [to, from] of pairs)
    await copyPictures(from, to, true).catch((error: unknown) => onFailure(fileError(from, error)));
}

/** Converts every track of the inputs to a file of its own under `folder`, going on from where an earlier run stopped. */
export async function convertShelf(request: ShelfRequest, controls: BatchControls): Promise<ShelfResult> {
  const { inputs, folder, container, options, area, replace = false } = request;
  const { placed, problems, sources } = await placeShelf(inputs, folder, container, area);
  if (placed.length > 0) await makeFolder(folder).catch((error: unknown) => Promise.reject(fileError(folder, error)));
  const batch = new Batch(container, options, controls);
  for (const problem of problems) batch.fail(problem);
  const skipped: string[] = [];
  for (const one of placed) {
    if (controls.signal.aborted) break;
    try {
      const isSource = sources.has(foldedPath(one.path));
      const mayReplace = replace && !isSource;
      const done = !mayReplace && (await isTaken(one.path));
      if (done)
        await checkEarlier(one, request, isSource ? 'convert into another folder' : 'add --force to replace it');
      batch.add({ ...one, done, replace: mayReplace });
      if (done) skipped.push(one.path);
    } catch (error) {
      batch.fail(error);
    }
  }
  const result = await batch.run();
  const present = new Set([...skipped, ...result.written]);
  await copyCovers(
    placed.filter(({ path }) => present.has(path)),
    resolve(folder),
    (error) => batch.fail(error),
  );
  return { ...result, skipped };
}
