import type { BigIntStats } from 'node:fs';
import { stat } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { extname } from 'node:path';
import { OnebitError } from '../errors.ts';
import { fileKind } from '../formats/file-kinds.ts';
import { probe, trackInfo } from '../formats/open.ts';
import type { TrackRef } from '../formats/types.ts';
import { isTaken } from '../formats/write/draft-file.ts';
import { LanePool } from './lane-pool.ts';
import { planConversion } from './plan.ts';
import { autoGainDb, type Converted, TrackRun } from './track-run.ts';
import type { ConvertContainer, ConvertOptions } from './types.ts';
import { WRITERS } from './writers.ts';

export interface ConvertControls {
  signal: AbortSignal;
  onProgress(fraction: number): void;
  /** Whether a file already at the path may be replaced. The source never may. */
  replace?: boolean;
  /** By default, one for each core. */
  threads?: number;
}

function containerOf(path: string): ConvertContainer {
  const extension = extname(path).slice(1).toLowerCase();
  if (Object.hasOwn(WRITERS, extension)) return extension as ConvertContainer;
  throw new OnebitError('invalid', `${path}: its name must end in .wav, .flac, .dsf or .dff; for a folder, add --to`);
}

const statOf = (path: string): Promise<BigIntStats | undefined> => stat(path, { bigint: true }).catch(() => undefined);

/** Files are compared by identity, as a link or another spelling can give one file two names. */
async function checkTarget(source: string, path: string, replace: boolean): Promise<void> {
  if (!(await isTaken(path))) return;
  const target = await statOf(path);
  if (target && !target.isFile()) throw new OnebitError('invalid', `${path}: it is not a regular file`);
  for (const input of [source, ...((await probe(source)).audioFiles ?? [])]) {
    const read = await statOf(input);
    if (target && read?.dev === target.dev && read.ino === target.ino)
      throw new OnebitError('invalid', `${path}: it is the file being converted, so give the result another name`);
  }
  if (!replace) throw new OnebitError('invalid', `${path}: it already exists; add --force to replace it`);
}

/** A whole sheet goes without the tracks whose audio is missing, and no source is opened that could say so. */
async function lackingTracks({ path, track }: TrackRef): Promise<string[]> {
  return track === undefined && fileKind(path) === 'cue' ? (await probe(path)).warnings : [];
}

/** Converts a file, or one of its tracks, to the format that the extension of `path` names. */
export async function convertFile(
  ref: TrackRef,
  path: string,
  options: ConvertOptions,
  controls: ConvertControls,
): Promise<Converted> {
  const { signal, replace = false, threads = availableParallelism() } = controls;
  const container = containerOf(path);
  const track = await trackInfo(ref);
  await checkTarget(ref.path, path, replace);
  let plan = planConversion(track, container, options, path);

  const totalSeconds = track.seconds * (options.gainDb === 'auto' ? 2 : 1);
  let doneSeconds = 0;
  const advance = (seconds: number): void =>
    controls.onProgress(Math.min(1, (doneSeconds += seconds) / totalSeconds || 0));
  const pool = new LanePool(threads);
  // The threads end while the disk is waited for.
  const context = { pool, signal, advance, onPacked: () => void pool.close() };
  try {
    if (options.gainDb === 'auto')
      plan = { ...plan, gainDb: autoGainDb([await (await TrackRun.open([track], plan, context)).roomDb()]) };
    const converted = await (await TrackRun.open([track], plan, context)).write(0, { path, replace });
    const lacking = await lackingTracks(ref);
    if (lacking.length === 0) return converted;
    return { ...converted, bitExact: false, warnings: [...new Set([...lacking, ...converted.warnings])] };
  } finally {
    await pool.close();
  }
}
