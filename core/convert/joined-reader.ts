import type { Samples } from '../audio.ts';
import { openSource } from '../formats/open.ts';
import type { Source, TrackRef } from '../formats/types.ts';

/** One of the tracks that make up a signal. The last goes on to its true end, whatever `frames` says. */
export interface Part {
  ref: TrackRef;
  frames: number;
}

/** Reads tracks of one format as a single signal, with one file open at a time. */
export class JoinedReader {
  readonly #parts: Part[];
  readonly #onWarning: (message: string) => void;
  #open: { index: number; source: Source; position: number } | undefined;

  constructor(parts: Part[], onWarning: (message: string) => void) {
    this.#parts = parts;
    this.#onWarning = onWarning;
  }

  /** Up to `maxFrames` frames from `frame` on. Empty where the audio ends. */
  async read(frame: number, maxFrames: number): Promise<Samples> {
    const last = this.#parts.length - 1;
    let index = 0;
    while (index < last && frame >= this.#parts[index].frames) frame -= this.#parts[index++].frames;
    if (this.#open?.index !== index) {
      await this.close();
      this.#open = {
        index,
        source: await openSource(this.#parts[index].ref, { onWarning: this.#onWarning }),
        position: 0,
      };
    }
    const open = this.#open;
    if (open.position !== frame) await open.source.seek(frame);
    const block = await open.source.read(
      index < last ? Math.min(maxFrames, this.#parts[index].frames - frame) : maxFrames,
    );
    open.position = frame + block.length / open.source.format.channels;
    return block;
  }

  async close(): Promise<void> {
    const open = this.#open;
    this.#open = undefined;
    await open?.source.close();
  }
}
