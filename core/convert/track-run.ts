import { framesPerSecond, type Samples } from '../audio.ts';
import { messageOf } from '../errors.ts';
import { openSource, readCover } from '../formats/open.ts';
import type { Cover, Tags, TrackInfo } from '../formats/types.ts';
import { LARGEST_FLAC_COVER_BYTES } from '../formats/write/flac.ts';
import { writePackets } from '../formats/write/write-file.ts';
import type { Part } from './joined-reader.ts';
import { hasEffects, isBitExact, measuringPlan, type Plan } from './plan.ts';
import { type Context, type Faults, RunOutput } from './run-output.ts';
import { WRITERS } from './writers.ts';

export interface WrittenTrack extends Faults {
  seconds: number;
}

/** Codecs that we decode ourselves, with lengths that are exact and seeks that are cheap. */
const SEEKABLE_CODECS = new Set(['dsd', 'dst', 'dop', 'pcm', 'flac', 'alac', 'wavpack', 'wavpack-dsd']);
/** Tags about the source's own bytes, which would be false of the new file. */
const STALE_TAGS = /^(CUESHEET|ITUNSMPB|WAVEFORMATEXTENSIBLE_CHANNEL_MASK)$/;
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

function carriedTags({ replayGain, other = {}, ...tags }: Tags, plan: Plan): Tags {
  const keepsLevel = !hasEffects(plan) && (plan.from.kind === 'dsd' || plan.to.kind !== 'dsd');
  const kept = Object.entries(other).filter(([name]) => !STALE_TAGS.test(name));
  return { ...tags, ...(keepsLevel && { replayGain }), other: Object.fromEntries(kept) };
}

async function carriedCover({ ref, hasCover }: TrackInfo, plan: Plan, warnings: string[]): Promise<Cover | undefined> {
  try {
    const cover = hasCover ? await readCover(ref.path) : undefined;
    if (!cover || plan.container !== 'flac' || cover.bytes.length <= LARGEST_FLAC_COVER_BYTES) return cover;
    warnings.push(`${ref.path}: its cover is larger than the 16 MiB that FLAC can hold, so it was left out`);
  } catch (error) {
    warnings.push(`${messageOf(error)}, so the cover was left out`);
  }
  return undefined;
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
  async write(index: number, path: string, replace: boolean): Promise<WrittenTrack> {
    const plan = this.#plan;
    const { stored } = plan;
    const output = (this.#output ??= this.#outputOf(plan, this.#context));
    const track = this.#tracks[index];
    const warnings: string[] = [];
    const cover = await carriedCover(track, plan, warnings);
    const seconds = (output.startOf(index + 1) - output.startOf(index)) / framesPerSecond(plan.to);
    const expectedFrames = Math.round(seconds * framesPerSecond(stored));
    const details = { tags: carriedTags(track.tags, plan), cover, expectedFrames, replace };
    const frames = await writePackets(path, WRITERS[plan.container], stored, output.packets(index), details);
    const faults = output.takeFaults();
    return {
      ...faults,
      warnings: [...new Set([...faults.warnings, ...warnings])],
      seconds: frames / framesPerSecond(stored),
    };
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
