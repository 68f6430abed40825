import type { ByteFile } from '../byte-file.ts';
import { ByteWindow } from '../byte-window.ts';
import { id3Length } from '../tags/id3.ts';
import { findFrame, type Frame, frameIn, LONGEST_FRAME } from './frames.ts';

/** Stands in the index for a frame that damage has destroyed. */
export const LOST = -1;

/** Where each frame starts. MP3 frames carry no time, so an exact seek must count them. It grows as far as is asked. */
export class FrameIndex {
  readonly starts: number[] = [];
  readonly #window: ByteWindow;
  readonly #like: Frame;
  readonly #from: number;
  readonly #end: number;
  #position: number;

  constructor(file: ByteFile, like: Frame, start: number, end: number) {
    this.#window = new ByteWindow(file);
    this.#like = like;
    this.#from = start;
    this.#position = start;
    this.#end = end;
  }

  async extendTo(count: number): Promise<void> {
    while (this.starts.length < count && this.#position < this.#end) {
      const offset = this.#position;
      const bytes = await this.#window.from(offset, LONGEST_FRAME);
      for (let frame; (frame = frameIn(bytes, offset, this.#position, this.#like)); this.#position += frame.bytes)
        if (frame.start + frame.bytes <= this.#end) this.starts.push(frame.start);
      if (this.#position === offset) await this.#resynchronise(id3Length(bytes));
    }
  }

  /** Files that were simply joined have tags between their frames, and those are no damage. */
  async #resynchronise(tagBytes: number): Promise<void> {
    const gapStart = this.#position + tagBytes;
    const frame = await findFrame(this.#window, gapStart, this.#end, this.#end, this.#like);
    const meanBytes = (this.#position - this.#from) / this.starts.length || this.#like.bytes;
    const gap = frame ? frame.start - gapStart : 0;
    for (let lost = Math.round(gap / Math.min(meanBytes, LONGEST_FRAME)); lost > 0; lost--) this.starts.push(LOST);
    this.#position = frame?.start ?? this.#end;
  }
}
