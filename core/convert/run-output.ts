import { setImmediate as nextTurn } from 'node:timers/promises';
import { type AudioFormat, framesPerSecond, type Samples, silence } from '../audio.ts';
import { framesAtRate } from '../dsp/filters/rate-changer.ts';
import { OnebitError } from '../errors.ts';
import { PACKET_FRAMES, type Packet } from '../formats/write/types.ts';
import { regroup } from '../formats/write/write-file.ts';
import type { LanePool } from './lane-pool.ts';
import { sweepBuffers } from '../memory.ts';
import type { OrderedStages } from './ordered-stages.ts';
import { needsOrder, renderedFormat } from './plan.ts';
import type { Job, JobResult, Run } from './renderer.ts';

/** What the steps of a conversion share. */
export interface Context {
  pool: LanePool;
  signal: AbortSignal;
  /** Hears how many more seconds of audio have been dealt with. */
  advance(seconds: number): void;
  /** Hears that the last track's last packet has been made, while its file has yet to reach the disk. */
  onPacked?(): void;
}

export interface Faults {
  /** Samples of PCM that were limited. */
  clipped: number;
  /** Times that a modulator's input had to be limited. */
  overloads: number;
  /** What the source skipped, cut, padded or replaced. */
  warnings: string[];
  /** Whether DSD of an odd length gained a byte of silence, to fill its last frame of DoP. */
  padded?: boolean;
}

/** Long enough that starting the filters afresh costs little, and short enough to keep memory small. */
const SEGMENT_BYTES = 2 * 1024 * 1024;
const STAGE_SECONDS = 0.05;
/** So often, the stages stop to hear from other threads, and of a cancel. */
const BUSY_MS = 10;
/** A thread takes about as long to start as this many segments take to make. */
const SEGMENTS_PER_THREAD = 4;
/** Two frames of DoP: a file of whole pairs leaves the markers in step for the next. */
const DOP_UNIT = 4;
const SEGMENT_UNIT = DOP_UNIT * PACKET_FRAMES;
/** So many segments before the expected end, they are cut short, so that the threads finish together. */
const CLOSING_SEGMENTS = 3;

function segmentFrames(format: AudioFormat): number {
  const frameBytes = format.channels * silence(format, 0).BYTES_PER_ELEMENT;
  return Math.ceil(SEGMENT_BYTES / frameBytes / SEGMENT_UNIT) * SEGMENT_UNIT;
}

/** The first segments are short too, as a thread that has started gets no work until this one is between two. */
function segmentAt(at: number, size: number, expectedLength: number): number {
  const isNearEnd = at < size || Math.abs(expectedLength - at) < CLOSING_SEGMENTS * size;
  return isNearEnd ? Math.ceil(size / 4 / SEGMENT_UNIT) * SEGMENT_UNIT : size;
}

/** The converted signal of a run, handed out one track after another. */
export class RunOutput {
  readonly #run: Run;
  readonly #context: Context;
  readonly #seekable: boolean;
  #ordered: { stages: OrderedStages; blocks: AsyncGenerator<Samples>; spare?: Samples } | undefined;
  #faults: Faults = { clipped: 0, overloads: 0, warnings: [] };

  /** Unless `seekable`, the tracks are read straight through by one thread. */
  constructor(run: Run, context: Context, seekable: boolean) {
    this.#run = run;
    this.#context = context;
    this.#seekable = seekable;
    const format = needsOrder(run.plan) ? renderedFormat(run.plan) : run.plan.to;
    const segments = this.#startIn(format, run.parts.length) / segmentFrames(format);
    if (seekable || run.plan.container === 'flac') context.pool.prepare(run, Math.ceil(segments / SEGMENTS_PER_THREAD));
  }

  /** Where a part begins in the output. One past the last gives the expected end. */
  startOf(part: number): number {
    const { plan, parts } = this.#run;
    const frame = this.#startIn(plan.to, part);
    return plan.to.kind === plan.stored.kind || part === parts.length ? frame : frame - (frame % DOP_UNIT);
  }

  /** What went wrong since the last call. */
  takeFaults(): Faults {
    const faults = this.#faults;
    this.#faults = { clipped: 0, overloads: 0, warnings: [] };
    return faults;
  }

  /** Parts must be taken in order, by this or by `packets`. A block is valid until the next. */
  async *samples(part: number): AsyncGenerator<Samples> {
    const { to } = this.#run.plan;
    if (!this.#ordered) {
      const total = this.#startIn(renderedFormat(this.#run.plan), this.#run.parts.length);
      const { OrderedStages } = await import('./ordered-stages.ts');
      const stages = new OrderedStages(this.#run.plan, total);
      this.#ordered = { stages, blocks: this.#throughStages(stages) };
    }
    const ordered = this.#ordered;
    for (let left = this.#lengthOf(part) * to.channels; left > 0;) {
      const block = ordered.spare ?? ((await ordered.blocks.next()).value as Samples | undefined);
      if (!block) return;
      ordered.spare = block.length > left ? block.subarray(left) : undefined;
      const taken = block.subarray(0, left);
      left -= taken.length;
      this.#context.advance(taken.length / to.channels / framesPerSecond(to));
      yield taken;
    }
  }

  async *packets(part: number): AsyncGenerator<Packet> {
    const { plan, parts } = this.#run;
    const results = needsOrder(plan)
      ? this.#results(this.#packJobs(part), plan.container === 'flac')
      : this.#packed(part);
    for await (const result of results) yield result.packet!;
    if (part === parts.length - 1) this.#context.onPacked?.();
  }

  async *#packed(part: number): AsyncGenerator<JobResult> {
    const { plan } = this.#run;
    const start = this.startOf(part);
    const job = (fileFrame: number, frames: number): Job => ({
      kind: 'render-and-pack',
      start: start + fileFrame,
      frames,
      fileFrame,
    });
    for await (const result of this.#segments(plan.to, this.#lengthOf(part), this.startOf(part + 1) - start, job)) {
      this.#context.advance(result.frames / framesPerSecond(plan.to));
      if (plan.to.kind !== plan.stored.kind && result.frames % 2 === 1) this.#faults.padded = true;
      yield result;
    }
  }

  #startIn(format: AudioFormat, part: number): number {
    const before = this.#run.parts.slice(0, part).reduce((sum, { frames }) => sum + frames, 0);
    return framesAtRate(before, framesPerSecond(this.#run.plan.from), framesPerSecond(format));
  }

  #lengthOf(part: number): number {
    return part === this.#run.parts.length - 1 ? Infinity : this.startOf(part + 1) - this.startOf(part);
  }

  #checkSignal(): void {
    if (this.#context.signal.aborted) throw new OnebitError('cancelled', 'the conversion was cancelled');
  }

  async *#results(jobs: Iterator<Job> | AsyncIterator<Job>, shared: boolean): AsyncGenerator<JobResult> {
    for await (const result of this.#context.pool.results(this.#run, jobs, shared)) {
      this.#checkSignal();
      this.#faults.clipped += result.clipped;
      this.#faults.warnings.push(...result.warnings);
      yield result;
    }
  }

  /** Covers `length` frames, or stops at the first short segment: only reading tells where a signal truly ends. */
  async *#segments(
    format: AudioFormat,
    length: number,
    expectedLength: number,
    job: (at: number, frames: number) => Job,
  ): AsyncGenerator<JobResult> {
    const sizeAt = (at: number): number => segmentAt(at, segmentFrames(format), expectedLength);
    function* jobs(): Generator<Job> {
      for (let at = 0; at < length; at += sizeAt(at)) yield job(at, Math.min(sizeAt(at), length - at));
    }
    let at = 0;
    for await (const result of this.#results(jobs(), this.#seekable)) {
      yield result;
      if (result.frames < sizeAt(at)) return;
      at += result.frames;
    }
  }

  async *#throughStages(stages: OrderedStages): AsyncGenerator<Samples> {
    const format = renderedFormat(this.#run.plan);
    const step = Math.ceil(STAGE_SECONDS * framesPerSecond(format)) * format.channels;
    const counted = (work: () => Samples): Samples => {
      const { clipped, overloads } = stages;
      const output = work();
      this.#faults.clipped += stages.clipped - clipped;
      this.#faults.overloads += stages.overloads - overloads;
      return output;
    };
    let restedAt = performance.now();
    const job = (start: number, frames: number): Job => ({ kind: 'render', start, frames });
    for await (const { samples } of this.#segments(format, Infinity, Infinity, job)) {
      for (let at = 0; at < samples!.length; at += step) {
        yield counted(() => stages.process(samples!.subarray(at, at + step)));
        if (performance.now() - restedAt < BUSY_MS) continue;
        sweepBuffers();
        await nextTurn();
        this.#checkSignal();
        restedAt = performance.now();
      }
    }
    yield counted(() => stages.flush());
  }

  async *#packJobs(part: number): AsyncGenerator<Job> {
    const { to } = this.#run.plan;
    const size = segmentFrames(to);
    let index = 0;
    for await (const samples of regroup(this.samples(part), to, size))
      yield { kind: 'pack', samples, fileFrame: size * index++ };
  }
}
