import type { Samples } from '../audio.ts';
import { OnebitError } from '../errors.ts';
import { watchForSurround } from '../formats/disguised-surround.ts';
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
  readonly #willBeChanged: boolean;
  readonly #onWarning: (message: string) => void;
  #open:
    | { index: number; source: Source; position: number; findSurround: (block: Samples) => string | undefined }
    | undefined;

  /** Audio that `willBeChanged` must be audio, and not surround in the guise of PCM, which only a copy keeps whole. */
  constructor(parts: Part[], willBeChanged: boolean, onWarning: (message: string) => void) {
    this.#willBeChanged = willBeChanged;
    this.#parts = parts;
    this.#onWarning = onWarning;
  }

  /** Up to `maxFrames` frames from `frame` on, valid until the next call. Empty where the audio ends. */
  async read(frame: number, maxFrames: number): Promise<Samples> {
    const last = this.#parts.length - 1;
    let index = 0;
    while (index < last && frame >= this.#parts[index].frames) frame -= this.#parts[index++].frames;
    if (this.#open?.index !== index) {
      await this.close();
      const source = await openSource(this.#parts[index].ref, { onWarning: this.#onWarning, blocking: true });
      this.#open = { index, source, position: 0, findSurround: watchForSurround(source.format) };
    }
    const open = this.#open;
    if (open.position !== frame) await open.source.seek(frame);
    const block = await open.source.read(
      index < last ? Math.min(maxFrames, this.#parts[index].frames - frame) : maxFrames,
      true,
    );
    const coding = this.#willBeChanged && open.findSurround(block);
    if (coding) {
      await this.close();
      const cause = `it holds ${coding} surround, not PCM, and any change would turn it into loud noise`;
      throw new OnebitError('unsupported', `${this.#parts[index].ref.path}: ${cause}`);
    }
    open.position = frame + block.length / open.source.format.channels;
    return block;
  }

  async close(): Promise<void> {
    const open = this.#open;
    this.#open = undefined;
    await open?.source.close();
  }
}
