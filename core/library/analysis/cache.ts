import { hash } from 'node:crypto';
import { mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { gunzipSync, gzipSync } from 'node:zlib';
import { systemPath } from '../../formats/raw-names.ts';
import type { TrackRef } from '../../formats/types.ts';
import { replaceFileSync } from '../../replace-file.ts';
import type { Analysis } from './types.ts';

/** Raise this when the same file would give another result. */
const VERSION = 2;
/** About two thousand tracks. */
const MAX_BYTES = 512 * 2 ** 20;

/** The size and time of change of each file that a track is read from, by its path. */
type Stamps = Record<string, string>;

async function stampOf(path: string): Promise<string> {
  const stats = await stat(systemPath(path)).catch(() => undefined);
  return `${stats?.size} ${stats?.mtimeMs}`;
}

export async function stampsOf(paths: string[]): Promise<Stamps> {
  const stamps: Stamps = {};
  for (const path of paths) stamps[path] = await stampOf(path);
  return stamps;
}

/** One small file a track. All of it can be made again, so a damaged or missing entry is only a miss. */
export class AnalysisCache {
  readonly #folder: string;
  readonly #maxBytes: number;

  constructor(dataFolder: string, maxBytes = MAX_BYTES) {
    this.#folder = join(dataFolder, 'cache', 'analysis');
    this.#maxBytes = maxBytes;
  }

  static keyOf({ path, track, area }: TrackRef): string {
    return hash('sha256', JSON.stringify([path, track, area])).slice(0, 32);
  }

  async get(ref: TrackRef): Promise<Analysis | undefined> {
    try {
      const text = gunzipSync(await readFile(this.#pathOf(ref))).toString();
      const { version, stamps, analysis } = JSON.parse(text) as { version: number; stamps: Stamps; analysis: Analysis };
      const current = isDeepStrictEqual(stamps, await stampsOf(Object.keys(stamps)));
      return version === VERSION && current ? analysis : undefined;
    } catch {
      return undefined;
    }
  }

  /** `stamps` are from before the track was read, so that a file which changed meanwhile is read again. */
  put(ref: TrackRef, stamps: Stamps, analysis: Analysis): void {
    try {
      mkdirSync(this.#folder, { recursive: true });
      replaceFileSync(this.#pathOf(ref), gzipSync(JSON.stringify({ version: VERSION, stamps, analysis })), {
        flush: false,
      });
      this.#dropOldest();
    } catch {
      // With a full disk the result is still worth giving. A draft that is left behind ages out like an entry.
    }
  }

  #pathOf(ref: TrackRef): string {
    return join(this.#folder, `${AnalysisCache.keyOf(ref)}.json.gz`);
  }

  #dropOldest(): void {
    const newestFirst = readdirSync(this.#folder)
      .map((name) => join(this.#folder, name))
      .map((path) => ({ path, stats: statSync(path) }))
      .sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs);
    let bytes = 0;
    for (const { path, stats } of newestFirst) if ((bytes += stats.size) > this.#maxBytes) rmSync(path);
  }
}
