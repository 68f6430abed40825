import { framesPerSecond, type Samples, silence } from '../audio.ts';
import { createDecimator } from '../dsp/decimator.ts';
import type { SeekableStage } from '../dsp/filters/types.ts';
import { createPcmToFloat } from '../dsp/quantiser.ts';
import { createResampler } from '../dsp/resampler.ts';
import type { Stage } from '../dsp/stage.ts';
import { JoinedReader, type Part } from './joined-reader.ts';
import { isBitExact, type Plan } from './plan.ts';

type FirstStage = Stage & Pick<SeekableStage<Samples>, 'startAt'>;

/** Of the wider of a block's two forms. Small enough for it to stay in the processor's cache through all the stages. */
const BLOCK_BYTES = 512 * 1024;
/** The filters look ahead, so the end of a stretch is approached in steps of this share of a block. */
const LEAST_SHARE = 1 / 16;

function createFirstStage({ from, floatRate, cornerHz }: Plan): FirstStage {
  if (floatRate === undefined)
    return { startAt: (frame) => frame, process: (input) => input, flush: () => silence(from, 0) };
  if (from.kind === 'dsd') return createDecimator(from, floatRate, { cornerHz });
  const resampler = createResampler(from.channels, from.rate, floatRate);
  if (from.kind === 'float') return resampler;
  const toFloat = createPcmToFloat();
  return { ...resampler, process: (input) => resampler.process(toFloat.process(input as Int32Array)) };
}

function blockFramesOf({ from, floatRate = 0 }: Plan): number {
  const floatBytes = floatRate && 8 * Math.max(from.kind === 'dsd' ? 0.25 : 1, floatRate / framesPerSecond(from));
  return Math.ceil(BLOCK_BYTES / (from.channels * Math.max(silence(from, 0).BYTES_PER_ELEMENT, floatBytes)));
}

/** The tracks of a run at the plan's working rate, to be read from any frame on. */
export class Signal {
  readonly #plan: Plan;
  readonly #stage: FirstStage;
  readonly #blockFrames: number;
  #reader: JoinedReader | undefined;
  #warnings: string[] = [];
  /** The next frame of the output, where the input has got to, and what the last read made but did not need. */
  #place: { output: number; input: number; ended: boolean; spare: Samples } | undefined;

  constructor(plan: Plan) {
    this.#plan = plan;
    this.#stage = createFirstStage(plan);
    this.#blockFrames = blockFramesOf(plan);
  }

  open(parts: Part[]): void {
    this.#reader = new JoinedReader(parts, !isBitExact(this.#plan), (message) => this.#warnings.push(message));
    [this.#place, this.#warnings] = [undefined, []];
  }

  /** Shows `take` each block, with the number of its first sample from `start`. Gives how many frames there were. */
  async read(start: number, frames: number, take: (block: Samples, at: number) => void): Promise<number> {
    const { from, floatRate = framesPerSecond(from) } = this.#plan;
    const length = frames * from.channels;
    const place =
      this.#place?.output === start
        ? this.#place
        : { output: start, input: this.#stage.startAt(start), ended: false, spare: silence(from, 0) };
    // After a failure, the next read must start afresh.
    this.#place = undefined;
    let filled = 0;
    while (filled < length && (place.spare.length > 0 || !place.ended)) {
      if (place.spare.length === 0) {
        // What is made beyond the end is lost if another thread has the next stretch.
        const lacking = ((start + frames) * framesPerSecond(from)) / floatRate - place.input;
        const step = Math.ceil(Math.min(this.#blockFrames, Math.max(lacking, LEAST_SHARE * this.#blockFrames)));
        const input = await this.#reader!.read(place.input, step);
        place.input += input.length / from.channels;
        place.ended = input.length === 0;
        place.spare = place.ended ? this.#stage.flush() : this.#stage.process(input);
      }
      const wanted = place.spare.subarray(0, length - filled);
      place.spare = place.spare.subarray(wanted.length);
      if (wanted.length > 0) take(wanted, filled);
      filled += wanted.length;
    }
    place.output += filled / from.channels;
    this.#place = place;
    return filled / from.channels;
  }

  /** What the sources have skipped, cut, padded or replaced since the last call. */
  takeWarnings(): string[] {
    return this.#warnings.splice(0);
  }

  async close(): Promise<void> {
    await this.#reader?.close();
  }
}
