import type { Samples } from '../audio.ts';

/** A stretch of a stream, addressed by frame. It goes round one buffer, so a long past costs no copying. */
export class Reel<Kind extends Samples> {
  readonly #make: new (length: number) => Kind;
  readonly #channels: number;
  #buffer: Kind;
  /** Where in the buffer the first frame lies. */
  #head = 0;
  #start: number;
  #end: number;

  constructor(kind: new (length: number) => Kind, channels: number, start = 0) {
    this.#make = kind;
    this.#channels = channels;
    this.#buffer = new kind(0);
    this.#start = this.#end = start;
  }

  get start(): number {
    return this.#start;
  }

  get end(): number {
    return this.#end;
  }

  append(samples: Kind): void {
    if (samples.length === 0) return;
    const held = (this.#end - this.#start) * this.#channels;
    if (held + samples.length > this.#buffer.length) {
      const frames = Math.ceil((1.25 * (held + samples.length)) / this.#channels);
      this.#buffer = this.copy(this.#start, this.#start + frames);
      this.#head = 0;
    }
    const at = (this.#head + held) % this.#buffer.length;
    const beforeTurn = this.#buffer.length - at;
    this.#buffer.set(samples.subarray(0, beforeTurn), at);
    this.#buffer.set(samples.subarray(beforeTurn));
    this.#end += samples.length / this.#channels;
  }

  dropBefore(frame: number): void {
    const dropped = Math.min(frame, this.#end) - this.#start;
    if (dropped <= 0) return;
    this.#head = (this.#head + dropped * this.#channels) % this.#buffer.length;
    this.#start += dropped;
  }

  /** A new array, with zeros where the reel holds nothing. */
  copy(from: number, to: number): Kind {
    const channels = this.#channels;
    const result = new this.#make(Math.max(0, to - from) * channels);
    const first = Math.max(from, this.#start);
    const length = (Math.min(to, this.#end) - first) * channels;
    if (length <= 0) return result;
    const at = (this.#head + (first - this.#start) * channels) % this.#buffer.length;
    const beforeTurn = this.#buffer.subarray(at, at + length);
    result.set(beforeTurn, (first - from) * channels);
    result.set(this.#buffer.subarray(0, length - beforeTurn.length), (first - from) * channels + beforeTurn.length);
    return result;
  }
}
