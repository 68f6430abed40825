import { silence, type AudioFormat, type Samples } from '../../../audio.ts';
import { copyBytes } from '../../../memory.ts';

/** Frames in a row, in memory that is used again and again: fresh buffers would cost more than all else in playback. */
export class SampleQueue {
  readonly #format: AudioFormat;
  readonly #idle: number;
  #memory: Samples;
  #length = 0;

  constructor(format: AudioFormat) {
    this.#format = format;
    this.#memory = silence(format, 1);
    this.#idle = this.#memory[0];
  }

  get frames(): number {
    return this.#length / this.#format.channels;
  }

  /** The oldest frames, as a view that lasts until the next change. */
  first(frames: number): Samples {
    return this.#memory.subarray(0, Math.min(this.#length, frames * this.#format.channels));
  }

  append(samples: Samples): void {
    const at = this.#extend(samples.length);
    copyBytes(samples, this.#memory, at * samples.BYTES_PER_ELEMENT);
  }

  appendSilence(frames: number): void {
    const at = this.#extend(frames * this.#format.channels);
    this.#memory.fill(this.#idle, at, this.#length);
  }

  removeFirst(frames: number): void {
    const length = Math.min(this.#length, frames * this.#format.channels);
    if (length > 0 && length < this.#length) this.#memory.copyWithin(0, length, this.#length);
    this.#length -= length;
  }

  #extend(length: number): number {
    const at = this.#length;
    this.#length += length;
    if (this.#length > this.#memory.length) {
      const larger = silence(this.#format, Math.ceil(1.25 * this.frames));
      larger.set(this.#memory);
      this.#memory = larger;
    }
    return at;
  }
}
