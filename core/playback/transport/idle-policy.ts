import type { PlayerStatus } from '../types.ts';

/** Keeps the computer awake until the function that it returns is called. */
export type KeepAwake = () => () => void;

/** Keeps the computer awake while music plays, and says when a pause has lasted long enough to let the device go. */
export class IdlePolicy {
  readonly #keepAwake: KeepAwake | undefined;
  readonly #onLongPause: () => void;
  #allowSleep: (() => void) | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(keepAwake: KeepAwake | undefined, onLongPause: () => void) {
    this.#keepAwake = keepAwake;
    this.#onLongPause = onLongPause;
  }

  /** With `longPauseSeconds` at 0, no pause is long. */
  follow(state: PlayerStatus['state'], longPauseSeconds = 0): void {
    if (state === 'playing') this.#allowSleep ??= this.#keepAwake?.();
    else {
      this.#allowSleep?.();
      this.#allowSleep = undefined;
    }
    clearTimeout(this.#timer);
    if (state === 'paused' && longPauseSeconds > 0)
      this.#timer = setTimeout(this.#onLongPause, longPauseSeconds * 1000).unref();
  }
}
