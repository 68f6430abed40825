import type { Effects } from '../../../dsp/effects.ts';
import { levelOf } from '../level.ts';

/** Two opposite ramps of this size cancel to within 0.03 dB. */
const STEP_DB = 1;
/** Long enough for a step's ramp to end before the next. */
const STEP_SECONDS = 0.08;
const INAUDIBLE_DB = -130;

function sameTone(a: Effects, b: Effects): boolean {
  return JSON.stringify({ ...a, gainDb: 0 }) === JSON.stringify({ ...b, gainDb: 0 });
}

function shifted(effects: Effects, db: number): Effects {
  return { ...effects, gainDb: effects.gainDb + db };
}

/**
 * The level at which a chain runs. A fall is made at once by the output thread, which trims all that is louder than
 * was asked. The chain then comes down in small steps while the trim lets go by as much, so nothing more is heard.
 * A new curve waits for that, as it needs its headroom.
 */
export class LevelGlide {
  #asked: Effects;
  #running: Effects;
  #sinceStep = Infinity;

  constructor(effects: Effects) {
    this.#asked = this.#running = effects;
  }

  get gainDb(): number {
    return levelOf(this.#running);
  }

  ask(effects: Effects): void {
    this.#asked = effects;
  }

  /** Gives what the next track of a run starts with: its own level, and what is left of a fall. */
  join(effects: Effects): Effects {
    const falls = levelOf(this.#asked) < this.gainDb && sameTone(effects, this.#asked);
    this.#running = falls ? shifted(this.#running, effects.gainDb - this.#asked.gainDb) : effects;
    this.#asked = effects;
    return this.#running;
  }

  /** Gives the effects for a block of this length, if they differ from those before. */
  next(seconds: number): Effects | undefined {
    const lowestDb = this.gainDb - STEP_DB;
    const falls = levelOf(this.#asked) < this.gainDb;
    const waits = this.#running === this.#asked || (falls && this.#sinceStep < STEP_SECONDS);
    this.#sinceStep = (waits ? this.#sinceStep : 0) + seconds;
    if (waits) return undefined;
    const arrives = levelOf(this.#asked) >= lowestDb || lowestDb < INAUDIBLE_DB;
    return (this.#running = arrives ? this.#asked : shifted(this.#running, -STEP_DB));
  }
}
