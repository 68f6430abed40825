import type { Report } from '../../output/upnp/renderer.ts';

/** A renderer's own count may stop this far short of the end. A stop within it is taken for the end of the track. */
const END_SLACK_SECONDS = 2.5;

export interface Sent {
  url: string;
  seconds: number;
}

/**
 * Works out which of the files that a renderer was given is sounding, and where, from reports that count whole seconds,
 * and that may name the next file well before it is heard. It has no clock of its own.
 */
export class Progress {
  hasPlayed = false;
  #seconds = 0;
  #at = 0;
  #isRunning = false;
  /** Some renderers always say 0. */
  #hasTime = false;
  #lastTime = 0;
  /** The reports may still be counting the file before. */
  #distrustsTime = false;
  /** Some renderers forget their file as they stop. */
  #lastUri = '';

  /** How far into the first of the files. */
  secondsAt(now: number): number {
    return this.#seconds + (this.#isRunning ? now - this.#at : 0);
  }

  isAtEndOf({ seconds }: Sent): boolean {
    return this.hasPlayed && this.#seconds >= seconds - END_SLACK_SECONDS;
  }

  hold(now: number): void {
    this.#seconds = this.secondsAt(now);
    this.#isRunning = false;
  }

  /** Gives how many of the files have been played out since the last report. */
  take({ state, uri, seconds: time }: Report, sent: Sent[], now: number): number {
    this.hold(now);
    const isPlaying = state === 'PLAYING';
    const countsTime = time !== undefined && (isPlaying || state === 'PAUSED_PLAYBACK');
    const hasFallen = countsTime && time < this.#lastTime;
    if (uri !== '' || state !== 'STOPPED') this.#lastUri = uri;
    const named = sent.findIndex(({ url }) => this.#lastUri.includes(new URL(url).pathname));
    let passed = 0;
    while (passed < sent.length - 1) {
      const isOver = this.#seconds >= sent[passed].seconds;
      const isNearEnd = this.#seconds >= sent[passed].seconds - END_SLACK_SECONDS;
      const fellIntoNext = hasFallen && passed === 0;
      // Among very short files the count can lag, and one that was named before the stop must not be played again.
      const hasStoppedBeyond = state === 'STOPPED' && isNearEnd && sent[passed + 1].seconds <= END_SLACK_SECONDS;
      // Near the end, a fall may only mean that it has begun to read the next file.
      const wasSkipped = fellIntoNext && !isNearEnd;
      const movedOn =
        named > passed
          ? isOver || wasSkipped || hasStoppedBeyond
          : uri === '' && isPlaying && (this.#hasTime ? fellIntoNext && isNearEnd : isOver);
      if (!movedOn) break;
      this.#seconds = Math.max(0, this.#seconds - sent[passed++].seconds);
      this.#distrustsTime = true;
    }
    if (countsTime) {
      this.#hasTime ||= time > 0;
      this.#distrustsTime &&= !hasFallen && time > this.#seconds + 1;
      // While it reads a later file, its count may be that one's, and must not hold ours back.
      const latest = named > passed ? Infinity : time + 0.999;
      if (this.#hasTime && !this.#distrustsTime) this.#seconds = Math.min(Math.max(this.#seconds, time), latest);
      this.#lastTime = time;
    }
    this.hasPlayed ||= isPlaying;
    this.#isRunning = isPlaying;
    this.#at = now;
    return passed;
  }
}
