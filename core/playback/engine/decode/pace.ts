import type { Effects } from '../../../dsp/effects.ts';
import type { Profile } from '../../../output/profile.ts';
import { lighterChain, tooSlowMessage } from '../../route/lighter.ts';
import type { Route } from '../../route/route.ts';

/** It must fall this far behind, or by the device's buffer if that is longer, to be called too slow. */
const LEAST_LAG_SECONDS = 0.4;
/** A chain that has not once been ahead in this much music never will be. */
const TRIAL_SECONDS = 3;
/** The load is a mean over about this much music. */
const MEAN_SECONDS = 2;
const STRAINED_LOAD = 0.6;

/** Whether a chain makes music faster than it plays. */
export class Pace {
  readonly #route: Route;
  readonly #profile: Profile;
  #lag = 0;
  #load = 0;
  /** The music made before it first got ahead. */
  #trialSeconds: number | undefined = 0;
  #complained = false;
  #inDoubt = false;

  constructor(route: Route, profile: Profile) {
    this.#route = route;
    this.#profile = profile;
  }

  /** It has yet to show that it can keep up. What it makes is held back meanwhile, as it would only stutter. */
  get inDoubt(): boolean {
    return this.#inDoubt;
  }

  get gaveUp(): boolean {
    return this.#complained && this.#inDoubt;
  }

  /** It has so little time to spare that it needs a deep ring. */
  get strained(): boolean {
    return this.#load > STRAINED_LOAD;
  }

  /** Gives what to tell the player, once, if the chain is too slow. With nothing lighter to offer, play goes on. */
  note(
    musicSeconds: number,
    spentSeconds: number,
    effects: Effects,
  ): { type: 'too-slow' | 'warning'; message: string } | undefined {
    if (this.#complained || musicSeconds === 0) return undefined;
    // One long stall, such as a sleep of the machine or the design of a filter, says nothing of the pace.
    const counted = Math.min(spentSeconds, 4 * musicSeconds, musicSeconds + LEAST_LAG_SECONDS / 3);
    this.#lag = Math.max(0, this.#lag + counted - musicSeconds);
    this.#load += (counted / musicSeconds - this.#load) * Math.min(1, musicSeconds / MEAN_SECONDS);
    if (this.#lag === 0) this.#trialSeconds = undefined;
    else if (this.#trialSeconds !== undefined) this.#trialSeconds += musicSeconds;

    const lighter = this.#lag > 0 ? lighterChain(this.#route, this.#profile, effects) : undefined;
    this.#inDoubt = this.#trialSeconds !== undefined && lighter !== undefined;
    const mostLag = Math.max(LEAST_LAG_SECONDS, this.#profile.bufferMs / 1000);
    this.#complained = this.#lag > mostLag || (this.#trialSeconds ?? 0) > TRIAL_SECONDS;
    return this.#complained ? { type: lighter ? 'too-slow' : 'warning', message: tooSlowMessage(lighter) } : undefined;
  }
}
