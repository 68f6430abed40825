import type { Position } from './protocol.ts';

const [TOKEN, MILLISECONDS, UNWATCHED] = [0, 1, 2];
const WATCHED_REPORT_SECONDS = 0.25;
/** Each report wakes the main thread, and four a second are a tenth of all that playback costs. */
const UNWATCHED_REPORT_SECONDS = 2;

/** The place that is being heard, in shared memory, so that it can be read between the output thread's reports. */
export class HeardClock {
  readonly memory: SharedArrayBuffer;
  readonly #cells: Int32Array;

  constructor(memory: SharedArrayBuffer = new SharedArrayBuffer(12)) {
    this.memory = memory;
    this.#cells = new Int32Array(memory);
  }

  get reportSeconds(): number {
    return this.#cells[UNWATCHED] ? UNWATCHED_REPORT_SECONDS : WATCHED_REPORT_SECONDS;
  }

  /** Whether anything shows the time as it passes. */
  setWatched(isWatched: boolean): void {
    Atomics.store(this.#cells, UNWATCHED, Number(!isWatched));
  }

  set({ token, seconds }: Position): void {
    // No reader may take one job's time for another's.
    if (this.#cells[TOKEN] !== token) Atomics.store(this.#cells, TOKEN, 0);
    Atomics.store(this.#cells, MILLISECONDS, Math.floor(1000 * seconds));
    Atomics.store(this.#cells, TOKEN, token);
  }

  /** 0 unless this is the job that was last heard. */
  secondsOf(token: number): number {
    if (Atomics.load(this.#cells, TOKEN) !== token) return 0;
    const milliseconds = Atomics.load(this.#cells, MILLISECONDS);
    return Atomics.load(this.#cells, TOKEN) === token ? milliseconds / 1000 : 0;
  }
}
