import { rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readJsonFile, writeJsonFile } from '../../json-file.ts';
import type { Store } from '../store/store.ts';
import { recordPlay } from './history.ts';

const RETRY_MS = 30_000;

interface Play {
  trackId: number;
  playedAt: number;
}

function checkLatePlays(json: unknown): { libraryId: string; plays: Play[] } {
  const late = json as { version: number; libraryId: string; plays: Play[] };
  const isPlay = ({ trackId, playedAt }: Play): boolean => Number.isInteger(trackId) && Number.isInteger(playedAt);
  if (late.version !== 1 || !late.plays.every(isPlay)) throw new Error('It is not a list of plays');
  return late;
}

/** A play that meets a locked database or a full disk is recorded late, under its own time, even after a restart. */
export class PlayRecorder {
  readonly #store: Store;
  readonly #onFailure: (error: unknown) => void;
  readonly #file: string;
  #waiting: Play[] = [];
  #libraryId = '';
  #state: 'working' | 'failing' | 'closed' = 'working';

  constructor(store: Store, onFailure: (error: unknown) => void) {
    this.#store = store;
    this.#onFailure = onFailure;
    this.#file = join(dirname(store.file), 'late-plays.json');
  }

  /** Takes up the plays that the last run could not store. */
  start(libraryId: string): void {
    this.#libraryId = libraryId;
    const late = readJsonFile(this.#file, checkLatePlays, this.#onFailure);
    if (late?.libraryId !== libraryId) return;
    const isStored = 'SELECT 1 FROM plays WHERE trackId = @trackId AND playedAt = @playedAt';
    this.#add(
      late.plays.filter((play) => !this.#store.value(isStored, play)),
      () => rmSync(this.#file, { force: true }),
    );
  }

  record(trackId: number): void {
    this.#add([{ trackId, playedAt: Date.now() }]);
  }

  close(): void {
    this.#state = 'closed';
    if (this.#waiting.length > 0)
      writeJsonFile(this.#file, { version: 1, libraryId: this.#libraryId, plays: this.#waiting });
  }

  #add(plays: Play[], onStored = (): void => {}): void {
    this.#waiting.push(...plays);
    const storeAll = (): void => {
      for (const { trackId, playedAt } of plays) recordPlay(this.#store, trackId, playedAt);
    };
    const attempt = (): void => {
      this.#store.writeWhenFree(storeAll).then(
        () => {
          this.#waiting = this.#waiting.filter((play) => !plays.includes(play));
          if (this.#state === 'failing') this.#state = 'working';
          onStored();
        },
        (error: unknown) => {
          if (this.#state === 'closed') return;
          if (this.#state === 'working') this.#onFailure(error);
          this.#state = 'failing';
          setTimeout(attempt, RETRY_MS).unref();
        },
      );
    };
    attempt();
  }
}
