import { type AudioFormat, framesPerSecond, type Samples } from '../audio.ts';
import { openSource } from '../formats/open.ts';
import type { TagChanges } from '../formats/tags/apply-changes.ts';
import type { TrackInfo } from '../formats/types.ts';
import { writePackets } from '../formats/write/write-file.ts';
import { carriedCover, carriedTags } from './carried.ts';
import type { Part } from './joined-reader.ts';
import { isBitExact, measuringPlan, needsOrder, type Plan } from './plan.ts';
import { type Context, type Faults, RunOutput } from './run-output.ts';
import { WRITERS } from './writers.ts';

export interface Target {
  path: string;
  /** Whether a file already at the path may be replaced. */
  replace: boolean;
  corrections?: TagChanges[];
}

export interface Converted extends Omit<Faults, 'padded'> {
  from: AudioFormat;
  to: AudioFormat;
  dop: boolean;
  seconds: number;
  /** Never where anything was skipped, cut, padded or replaced. */
  bitExact: boolean;
  gainDb: number;
}

/** Codecs that we decode ourselves, with lengths that are exact and seeks that are cheap. */
const SEEKABLE_CODECS = new Set(['dsd', 'dst', 'dop', 'pcm', 'flac', 'alac', 'ape', 'wavpack', 'wavpack-dsd']);
/** The peak that an automatic gain aims for, below full scale or, for DSD, below 50% modulation. */
const AUTO_PEAK_DB = -0.3;
const MOST_AUTO_GAIN_DB = 60;
const SILENT_PEAK = 1e-9;

export function isSeekable({ codec, lossless }: TrackInfo): boolean {
  return lossless && SEEKABLE_CODECS.has(codec);
}

async function partOf(track: TrackInfo, mustBeExact: boolean): Promise<Part> {
  const { ref, seconds, format } = track;
  if (!mustBeExact) return { ref, frames: Math.round(seconds * framesPerSecond(format)) };
  const source = await openSource(ref);
  try {
    if (isSeekable(track)) return { ref, frames: source.frames };
    let length = 0;
    for (let block: Samples; (block = await source.read(65536)).length > 0;) length += block.length;
    return { ref, frames: length / format.channels };
  } finally {
    await source.close();
  }
}

/** Tracks of one format that are converted as one signal, so that no filter starts or stops at a join. */
export class TrackRun {
  readonly #tracks: TrackInfo[];
  readonly #parts: Part[];
  readonly #context: Context;
  #plan: Plan;
  #output: RunOutput | undefined;

  private constructor(tracks: TrackInfo[], parts: Part[], plan: Plan, context: Context) {
    this.#tracks = tracks;
    this.#parts = parts;
    this.#plan = plan;
    this.#context = context;
  }

  static async open(tracks: TrackInfo[], plan: Plan, context: Context): Promise<TrackRun> {
    const parts: Part[] = [];
    for (const track of tracks) parts.push(await partOf(track, tracks.length > 1 || plan.fadeOutSeconds > 0));
    const run = new TrackRun(tracks, parts, plan, context);
    if (plan.stored.kind === 'float') await run.#chooseFloatBits();
    return run;
  }

  /** Reads all the audio, and gives the gain that brings its peak just under the limit: Infinity for silence. */
  async roomDb(): Promise<number> {
    let peak = 0;
    for await (const block of this.#allSamples(measuringPlan(this.#plan), this.#context))
      for (let i = 0; i < block.length; i++) if (Math.abs(block[i]) > peak) peak = Math.abs(block[i]);
    const limit = this.#plan.from.kind === 'dsd' && this.#plan.to.kind === 'dsd' ? 0.5 : 1;
    if (!(peak > SILENT_PEAK && peak < Infinity)) return Infinity;
    return Math.min(MOST_AUTO_GAIN_DB, AUTO_PEAK_DB + 20 * Math.log10(limit / peak));
  }

  /** Tracks must be written in order, and none after a failure. */
  async write(index: number, { path, replace, corrections }: Target): Promise<Converted> {
    const plan = this.#plan;
    const { from, to, stored, gainDb } = plan;
    const output = (this.#output ??= this.#outputOf(plan, this.#context));
    const track = this.#tracks[index];
    const warnings: string[] = [];
    const cover = await carriedCover(track, plan, warnings);
    const seconds = (output.startOf(index + 1) - output.startOf(index)) / framesPerSecond(plan.to);
    const expectedFrames = Math.round(seconds * framesPerSecond(stored));
    const details = { tags: await carriedTags(track, corrections, plan, path), cover, expectedFrames, replace };
    const frames = await writePackets(path, WRITERS[plan.container], stored, output.packets(index), details);
    const { padded, ...faults } = output.takeFaults();
    if (padded)
      faults.warnings.push(`${path}: one byte of silence was added to each channel, to fill the last frame of DoP`);
    return {
      ...faults,
      from,
      to,
      dop: to.kind !== stored.kind,
      seconds: frames / framesPerSecond(stored),
      bitExact: isBitExact(plan) && faults.warnings.length === 0,
      gainDb,
      warnings: [...new Set([...faults.warnings, ...warnings])],
    };
  }

  /** In place of `write`. Stages that keep order still run through the track, so that the next one joins on to it. */
  async pass(index: number): Promise<void> {
    if (!needsOrder(this.#plan)) return;
    const output = (this.#output ??= this.#outputOf(this.#plan, this.#context));
    for await (const block of output.samples(index))
      this.#context.advance(-block.length / this.#plan.to.channels / framesPerSecond(this.#plan.to));
    output.takeFaults();
  }

  #outputOf(plan: Plan, context: Context): RunOutput {
    return new RunOutput({ plan, parts: this.#parts }, context, this.#tracks.every(isSeekable));
  }

  async *#allSamples(plan: Plan, context: Context): AsyncGenerator<Samples> {
    const output = this.#outputOf(plan, context);
    for (const part of this.#parts.keys()) yield* output.samples(part);
  }

  /** 32 bits, unless that would change a sample that is meant to be copied. */
  async #chooseFloatBits(): Promise<void> {
    const plan = this.#plan;
    if (isBitExact(plan)) {
      for await (const block of this.#allSamples(plan, { ...this.#context, advance() {} }))
        if (block.some((sample) => !Object.is(Math.fround(sample), sample))) return;
    }
    this.#plan = { ...plan, stored: { ...plan.stored, floatBits: 32 } };
  }
}

/** One gain for all the runs, which keeps their levels in proportion. */
export function autoGainDb(roomsDb: number[]): number {
  const least = Math.min(...roomsDb);
  return least === Infinity ? 0 : Math.floor(100 * least) / 100;
}

/** Each fault as a line for the user. */
export function describeFaults(path: string, { clipped, overloads, warnings }: Faults): string[] {
  const advice = 'a lower or an automatic gain would prevent it';
  return [
    ...warnings,
    ...(clipped > 0 ? [`${path}: ${clipped} ${clipped === 1 ? 'sample was' : 'samples were'} clipped; ${advice}`] : []),
    ...(overloads > 0 ? [`${path}: the signal overloaded the modulator and was limited; ${advice}`] : []),
  ];
}
