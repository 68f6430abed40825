import type { Status } from './messages.ts';

/** More than any device's buffer, by which an honest count may step back as it starts. */
const IMPLAUSIBLE_MS = 5000;

/**
 * How long a stream has played. The player's own count of frames has 32 bits, and so starts again after 101 minutes of
 * DSD256 as DoP. Across such a jump, its clock is believed in its place.
 */
export class PlayedClock {
  #last: Status | undefined;
  #playedMs = 0;

  advance(status: Status): number {
    const last = this.#last;
    const passed = last ? (status.clockMs - last.clockMs) >>> 0 : 0;
    const step = status.elapsedMs - (last?.elapsedMs ?? 0);
    this.#playedMs += step < -IMPLAUSIBLE_MS || step > passed + IMPLAUSIBLE_MS ? passed : step;
    this.#last = status;
    return this.#playedMs;
  }
}
