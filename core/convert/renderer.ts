import { DSD_SILENCE, joinSamples, type Samples, silence } from '../audio.ts';
import { createDecimator } from '../dsp/decimator.ts';
import { DopSender } from '../dsp/dop.ts';
import type { SeekableStage } from '../dsp/filters/types.ts';
import { createPcmToFloat, createQuantiser, type Quantiser } from '../dsp/quantiser.ts';
import { createResampler } from '../dsp/resampler.ts';
import type { Stage } from '../dsp/stage.ts';
import type { Packet } from '../formats/write/types.ts';
import { JoinedReader, type Part } from './joined-reader.ts';
import { release } from '../memory.ts';
import type { Plan } from './plan.ts';
import { WRITERS } from './writers.ts';

/** A plan, and the tracks that it takes as one signal. */
export interface Run {
  plan: Plan;
  parts: Part[];
}

/** Frames count from the start of the run, but `fileFrame` from the start of the file that they go into. */
export type Job =
  | { kind: 'render'; start: number; frames: number }
  | { kind: 'render-and-pack'; start: number; frames: number; fileFrame: number }
  | { kind: 'pack'; samples: Samples; fileFrame: number };

export interface JobResult {
  /** Fewer than were asked for only where the signal ends. */
  frames: number;
  samples?: Samples;
  packet?: Packet;
  clipped: number;
  warnings: string[];
}

type FirstStage = Stage & Pick<SeekableStage<Samples>, 'startAt'>;

/** Small enough for a block to stay in the processor's cache through all the stages. */
const READ_BYTES = 128 * 1024;

function createFirstStage({ from, floatRate, cornerHz }: Plan): FirstStage {
  if (floatRate === undefined)
    return { startAt: (frame) => frame, process: (input) => input, flush: () => silence(from, 0) };
  if (from.kind === 'dsd') return createDecimator(from, floatRate, { cornerHz });
  const resampler = createResampler(from.channels, from.rate, floatRate);
  if (from.kind === 'float') return resampler;
  const toFloat = createPcmToFloat();
  return { ...resampler, process: (input) => resampler.process(toFloat.process(input as Int32Array)) };
}

/** The part of a conversion that can start anywhere: reading, change of rate, gain, plain dither and packing. */
export class Renderer {
  readonly #plan: Plan;
  readonly #reader: JoinedReader;
  readonly #stage: FirstStage;
  readonly #packer: (samples: Samples, firstFrame: number) => Packet;
  #quantiser: Quantiser | undefined;
  #warnings: string[] = [];
  /** The next frame of the output, where the input has got to, and what the last job made but did not need. */
  #place: { output: number; input: number; ended: boolean; spare: Samples } | undefined;
  #toPack: Samples | undefined;

  constructor({ plan, parts }: Run) {
    this.#plan = plan;
    this.#reader = new JoinedReader(parts, (message) => this.#warnings.push(message));
    this.#stage = createFirstStage(plan);
    this.#packer = WRITERS[plan.container].createPacker(plan.stored);
  }

  /** One job at a time. A job that starts where the last one ended needs no seek. */
  async run(job: Job): Promise<JobResult> {
    const clippedBefore = this.#quantiser?.clipped ?? 0;
    const samples =
      job.kind === 'pack' ? job.samples : await this.#render(job.start, job.frames, job.kind !== 'render');
    const frames = samples.length / this.#plan.to.channels;
    const made = job.kind === 'render' ? { samples } : { packet: this.#pack(samples, job.fileFrame) };
    if (job.kind === 'pack') release(samples);
    return {
      frames,
      ...made,
      clipped: (this.#quantiser?.clipped ?? 0) - clippedBefore,
      warnings: this.#warnings.splice(0),
    };
  }

  close(): Promise<void> {
    return this.#reader.close();
  }

  async #render(start: number, frames: number, final: boolean): Promise<Samples> {
    const { from, to, floatRate } = this.#plan;
    const length = frames * to.channels;
    const format = final || floatRate === undefined ? to : ({ ...to, kind: 'float' } as const);
    if (final && (this.#toPack?.length ?? -1) < length) this.#toPack = silence(format, frames);
    const result = final ? this.#toPack! : silence(format, frames);
    const quantiser =
      floatRate !== undefined && format.kind === 'pcm'
        ? (this.#quantiser ??= createQuantiser(format, this.#plan.dither))
        : undefined;
    quantiser?.startAt(start);

    if (this.#place?.output !== start)
      this.#place = { output: start, input: this.#stage.startAt(start), ended: false, spare: silence(from, 0) };
    const place = this.#place;
    const readFrames = Math.ceil(READ_BYTES / (from.channels * silence(from, 0).BYTES_PER_ELEMENT * this.#growth()));
    let filled = 0;
    while (filled < length && (place.spare.length > 0 || !place.ended)) {
      if (place.spare.length === 0) {
        const input = await this.#reader.read(place.input, readFrames);
        place.input += input.length / from.channels;
        place.ended = input.length === 0;
        place.spare = this.#amplify(place.ended ? this.#stage.flush() : this.#stage.process(input));
      }
      const wanted = place.spare.subarray(0, length - filled);
      place.spare = place.spare.subarray(wanted.length);
      result.set(quantiser ? quantiser.process(wanted as Float64Array) : wanted, filled);
      filled += wanted.length;
    }
    place.output += filled / to.channels;
    return result.subarray(0, filled);
  }

  #growth(): number {
    return Math.max(1, (this.#plan.floatRate ?? 0) / this.#plan.from.rate);
  }

  /** In place. DSD that stays as it is gets its gain later, from the stage that remodulates it. */
  #amplify(samples: Samples): Samples {
    const { floatRate, gainDb } = this.#plan;
    if (floatRate === undefined || gainDb === 0) return samples;
    const gain = 10 ** (gainDb / 20);
    for (let i = 0; i < samples.length; i++) samples[i] *= gain;
    return samples;
  }

  #pack(samples: Samples, fileFrame: number): Packet {
    const { to, stored } = this.#plan;
    if (to.kind === stored.kind) return this.#packer(samples, fileFrame);
    // Every packet starts on an even frame of DoP, so each can start its markers afresh.
    const filler = new Uint8Array(samples.length % (2 * to.channels)).fill(DSD_SILENCE);
    return this.#packer(new DopSender(to.channels).pack(joinSamples([samples as Uint8Array, filler])), fileFrame / 2);
  }
}
