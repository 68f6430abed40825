import { hash } from 'node:crypto';
import { mkdirSync, readdirSync, rmSync, statSync, type Stats } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import type { TrackRef } from '../../formats/types.ts';
import { replaceFileSync } from '../../replace-file.ts';
import type { Analysis } from './types.ts';

/** Raise this when the same file would give another result. */
const VERSION = 1;
/** About four thousand tracks. */
const MAX_BYTES = 512 * 2 ** 20;

/** The size and time of change of each file that a track is read from, by its path. */
type Stamps = Record<string, string>;

function stampOf(stats: Stats | undefined): string {
  return `${stats?.size} ${stats?.mtimeMs}`;
}

export function stampsOf(paths: string[]): Stamps {
  return Object.fromEntries(paths.map((path) => [path, stampOf(statSync(path, { throwIfNoEntry: false }))]));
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

  /** It runs on the transport's thread, which a sleeping drive must not hold up. */
  async get(ref: TrackRef): Promise<Analysis | undefined> {
    try {
      const text = gunzipSync(await readFile(this.#pathOf(ref))).toString();
      const { version, stamps, analysis } = JSON.parse(text) as { version: number; stamps: Stamps; analysis: Analysis };
      for (const [path, stamp] of Object.entries(stamps))
        if (stampOf(await stat(path).catch(() => undefined)) !== stamp) return undefined;
      return version === VERSION ? analysis : undefined;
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
