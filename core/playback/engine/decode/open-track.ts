import { framesPerSecond, joinSamples, silence, type Samples } from '../../../audio.ts';
import { LOWEST_RESAMPLED_RATE } from '../../../dsp/resampler.ts';
import { OnebitError } from '../../../errors.ts';
import { watchForSurround } from '../../../formats/disguised-surround.ts';
import type { OpenOptions, Source, TrackRef } from '../../../formats/types.ts';
import { planRoute } from '../../route/plan.ts';
import { hasEffects, keepsBits, streamBytesPerSecond, type Route } from '../../route/route.ts';
import type { TrackJob } from '../protocol.ts';

export type OpenSource = (ref: TrackRef, options: OpenOptions) => Promise<Source>;

/** Long blocks wake the thread seldom. Short ones let a change of volume be heard soon. */
const BLOCK_SECONDS = 0.3;
const LIVE_BLOCK_SECONDS = 0.1;
/** For the file's own bits, once a start or seek no longer waits for them. */
const LONG_BLOCK_SECONDS = 1;
/** Of the route's output, which should fit in one record of the ring. */
const BLOCK_MAX_BYTES = 512 * 1024;
/** DST in surround needs a second thread to stay well ahead. Stereo DSD64 does not, and is spared their 30 MB. */
const DECODE_THREADS = { threads: 2, aloneUpTo: 2 * 64 * 48_000 };

/** A job's source, with its route and its place. A call that a stalled disk holds up ends as soon as the job is dropped. */
export class OpenTrack {
  readonly job: TrackJob;
  readonly route: Route;
  /** The next frame to be read. */
  position = 0;
  readonly #source: Source;
  readonly #signal: AbortSignal;
  readonly #findSurround: ReturnType<typeof watchForSurround>;
  #lastCall: Promise<unknown> = Promise.resolve();

  static async open(
    job: TrackJob,
    signal: AbortSignal,
    openSource: OpenSource,
    onWarning: (message: string) => void,
  ): Promise<OpenTrack> {
    const opening = openSource(job.ref, { onWarning, ...DECODE_THREADS });
    try {
      const source = await unlessAborted(opening, signal);
      if (source.frames === 0) throw new OnebitError('damaged', `${job.ref.path}: it holds no audio`);
      if (source.format.rate < LOWEST_RESAMPLED_RATE)
        throw new OnebitError('limit', `${job.ref.path}: audio below ${LOWEST_RESAMPLED_RATE} Hz cannot be played`);
      return new OpenTrack(job, source, signal);
    } catch (error) {
      opening.then((source) => source.close()).catch(() => {});
      throw error;
    }
  }

  private constructor(job: TrackJob, source: Source, signal: AbortSignal) {
    this.job = job;
    this.route = planRoute(source.preEmphasis ? { ...source.format, preEmphasis: true } : source.format, job.target);
    this.#source = source;
    this.#signal = signal;
    this.#findSurround = watchForSurround(source.format);
  }

  get dropped(): boolean {
    return this.#signal.aborted;
  }

  get frames(): number {
    return this.#source.frames;
  }

  get blockFrames(): number {
    const isUnderWay = keepsBits(this.route) && this.secondsIn(this.position) >= this.job.startSeconds + 1;
    const seconds = hasEffects(this.route) ? LIVE_BLOCK_SECONDS : isUnderWay ? LONG_BLOCK_SECONDS : BLOCK_SECONDS;
    return this.framesIn(Math.min(seconds, BLOCK_MAX_BYTES / streamBytesPerSecond(this.route)));
  }

  framesIn(seconds: number): number {
    return Math.round(seconds * framesPerSecond(this.route.source));
  }

  secondsIn(frames: number): number {
    return frames / framesPerSecond(this.route.source);
  }

  async seek(frame: number): Promise<void> {
    if (frame !== this.position) await this.#call(this.#source.seek(frame));
    this.position = frame;
  }

  async read(maxFrames: number): Promise<Samples> {
    const samples = await this.#call(this.#source.read(maxFrames));
    const coding = this.#findSurround(samples);
    if (coding) {
      const cause = `it holds ${coding} disguised as PCM, which a DAC would play as loud noise`;
      throw new OnebitError('unsupported', `${this.job.ref.path}: ${cause}`);
    }
    this.position += samples.length / this.route.source.channels;
    return samples;
  }

  /** Fills up with silence if the track is shorter than its header said. */
  async readExactly(frames: number): Promise<Samples> {
    const end = this.position + frames;
    const blocks = [await this.read(frames)];
    while (this.position < end && blocks[blocks.length - 1].length > 0)
      blocks.push(await this.read(end - this.position));
    blocks.push(silence(this.route.source, end - this.position));
    return joinSamples(blocks);
  }

  close(): void {
    const close = (): Promise<void> => this.#source.close();
    this.#lastCall.then(close, close).catch(() => {});
  }

  #call<T>(call: Promise<T>): Promise<T> {
    this.#lastCall = call;
    return unlessAborted(call, this.#signal);
  }
}

function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(new OnebitError('cancelled', 'The track is no longer wanted'));
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}
