/** A track counts as played once half of it has been heard, or this much. */
const PLAYED_SECONDS = 240;

/** Adds up what has really been heard of the current track, so that a seek counts for nothing. */
export class PlayCounter {
  #heardSeconds = 0;
  #counted = false;
  #last: { token: number; seconds: number } | undefined;

  reset(): void {
    this.#heardSeconds = 0;
    this.#counted = false;
  }

  /** True at the moment that the track comes to count. */
  hear({ token, startSeconds }: { token: number; startSeconds: number }, seconds: number, length: number): boolean {
    const from = this.#last?.token === token ? this.#last.seconds : startSeconds;
    this.#last = { token, seconds: Math.max(from, seconds) };
    this.#heardSeconds += this.#last.seconds - from;
    if (this.#counted || this.#heardSeconds < Math.min(PLAYED_SECONDS, length / 2)) return false;
    return (this.#counted = true);
  }
}
