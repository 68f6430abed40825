import { setImmediate } from 'node:timers/promises';
import type { Samples } from '../../../audio.ts';
import { createCrossfade } from '../../../dsp/crossfade.ts';
import { ringingSecondsOf, type Effects } from '../../../dsp/effects.ts';
import { fadeContextFrames } from '../../../dsp/fades.ts';
import { fileError } from '../../../errors.ts';
import { hasEffects, longestDelaySeconds } from '../../route/route.ts';
import { OpenTrack, type OpenSource } from './open-track.ts';
import type { DecodeEvent, Job, TrackJob } from '../protocol.ts';
import type { ReadAhead } from './read-ahead.ts';

/** Filters that start in mid-track run this long before the fade-in, so that they have settled. */
const SETTLING_SECONDS = 0.05;
/** A shorter crossfade could not leave one recording's bits and land on the other's. */
const SHORTEST_CROSSFADE_SECONDS = 0.1;
/** More crossfades than this cannot lie between the reader and the listener. */
const MOST_TAILS = 64;

/** `rejoins`: the job takes up again exactly where its earlier audio stopped. */
type Waiting = Job & { rejoins?: boolean };

function sameFormat({ route: { source: a } }: OpenTrack, { route: { source: b } }: OpenTrack): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

/** Reads the jobs in turn into the read-ahead, and overlaps them where a crossfade is set. */
export class TrackReader {
  readonly #readAhead: ReadAhead;
  readonly #openSource: OpenSource;
  readonly #emit: (event: DecodeEvent) => void;
  #waiting: Waiting[] = [];
  readonly #inHand = new Map<number, AbortController>();
  /** By the token of the track that a crossfade leads into: the end of the one before, should that crossfade be dropped. */
  readonly #mixedTails = new Map<number, TrackJob>();
  #wake = (): void => {};

  constructor(readAhead: ReadAhead, openSource: OpenSource, emit: (event: DecodeEvent) => void) {
    this.#readAhead = readAhead;
    this.#openSource = openSource;
    this.#emit = emit;
  }

  enqueue(job: Job): void {
    this.#waiting.push(job);
    this.#wake();
  }

  drop(tokens: number[], lastKept?: number): void {
    this.#waiting = this.#waiting.filter(({ token }) => !tokens.includes(token));
    for (const token of tokens) this.#inHand.get(token)?.abort();
    for (const [token, tail] of this.#mixedTails) {
      if (!tokens.includes(token) && !tokens.includes(tail.token)) continue;
      this.#mixedTails.delete(token);
      if (tail.token === lastKept) this.#waiting.unshift({ ...tail, rejoins: true });
    }
    this.#wake();
  }

  /** For an end that may have to be read again. */
  setEffects(token: number, effects: Effects): void {
    for (const tail of this.#mixedTails.values()) if (tail.token === token) tail.effects = effects;
  }

  async run(): Promise<never> {
    for (;;) {
      await this.#untilWaiting();
      const job = this.#waiting.shift() as Waiting;
      if (!job.ref) this.#readAhead.push({ type: 'end', token: job.token });
      let track = job.ref && (await this.#open(job));
      if (track) track = await this.#attempt(track, (opened) => this.#begin(opened, job.rejoins ?? false));
      while (track) track = await this.#attempt(track, (begun) => this.#readToEnd(begun));
    }
  }

  async #untilWaiting(unless: () => boolean = () => false): Promise<void> {
    while (this.#waiting.length === 0 && !unless()) await new Promise<void>((resolve) => (this.#wake = resolve));
  }

  async #open(job: TrackJob): Promise<OpenTrack | undefined> {
    const { token } = job;
    const controller = new AbortController();
    this.#inHand.set(token, controller);
    try {
      const onWarning = (message: string): void => this.#emit({ type: 'warning', token, message });
      const track = await OpenTrack.open(job, controller.signal, this.#openSource, onWarning);
      this.#emit({ type: 'opened', token, route: track.route });
      return track;
    } catch (error) {
      this.#fail(job, error);
      this.#inHand.delete(token);
      return undefined;
    }
  }

  /** Runs a step that gives the track to go on with. Any other is closed. */
  async #attempt(
    track: OpenTrack,
    step: (track: OpenTrack) => Promise<OpenTrack | undefined>,
  ): Promise<OpenTrack | undefined> {
    let next: OpenTrack | undefined;
    try {
      next = await step(track);
    } catch (error) {
      this.#fail(track.job, error);
    }
    if (next !== track) this.#close(track);
    return next;
  }

  #close(track: OpenTrack): void {
    track.close();
    this.#inHand.delete(track.job.token);
  }

  #fail({ token, ref }: TrackJob, error: unknown): void {
    if (this.#inHand.get(token)?.signal.aborted) return;
    this.#emit({ type: 'failed', token, message: fileError(ref.path, error).message });
    this.#emit({ type: 'wants-next', token });
  }

  async #begin(track: OpenTrack, rejoins: boolean, mixedFrames = 0): Promise<OpenTrack> {
    const { job, route } = track;
    const start = Math.min(track.framesIn(job.startSeconds), track.frames);
    const wanted = fadeContextFrames(route.source) + track.framesIn(SETTLING_SECONDS + longestDelaySeconds(route));
    const prerollFrames = rejoins ? 0 : Math.min(start, wanted);
    const ringing = ringingSecondsOf(job.effects);
    const primingFrames = rejoins || !hasEffects(route) ? 0 : Math.min(start - prerollFrames, track.framesIn(ringing));
    await track.seek(start - prerollFrames - primingFrames);
    if (!track.dropped) {
      this.#readAhead.push({
        type: 'begin',
        token: job.token,
        job,
        route,
        seconds: track.secondsIn(start),
        prerollFrames,
        primingFrames,
        mixedFrames,
      });
    }
    return track;
  }

  /** Gives the next track if it had to be opened on the way. */
  async #readToEnd(track: OpenTrack): Promise<OpenTrack | undefined> {
    const { token, target, startSeconds } = track.job;
    const left = track.frames - Math.max(track.position, track.framesIn(startSeconds));
    const tail = Math.min(track.framesIn(target.profile.crossfadeSeconds), Math.floor(left / 2));
    const crossfades = track.secondsIn(tail) >= SHORTEST_CROSSFADE_SECONDS;
    await this.#copy(track, crossfades ? track.frames - tail : Infinity);
    this.#emit({ type: 'wants-next', token });
    if (!crossfades) return undefined;

    await this.#untilWaiting(() => track.dropped);
    const job = this.#waiting[0];
    const next = !track.dropped && job.ref ? await this.#open(this.#waiting.shift() as TrackJob) : undefined;
    const overlap = next && sameFormat(track, next) ? Math.min(tail, Math.floor(next.frames / 2)) : 0;
    const overlaps = track.secondsIn(overlap) >= SHORTEST_CROSSFADE_SECONDS;
    await this.#copy(track, overlaps ? track.frames - overlap : Infinity).catch((error: unknown) =>
      this.#fail(track.job, error),
    );
    if (next?.dropped) await this.#copy(track, Infinity).finally(() => this.#close(next));
    if (!next || next.dropped) return undefined;
    return this.#attempt(next, async () => {
      if (overlaps) this.#keepTail(track, job.token);
      await this.#begin(next, false, overlaps ? overlap : 0);
      if (overlaps) await this.#crossfade(track, next, overlap);
      return next;
    });
  }

  #keepTail(track: OpenTrack, nextToken: number): void {
    this.#mixedTails.set(nextToken, { ...track.job, startSeconds: track.secondsIn(track.position) });
    if (this.#mixedTails.size > MOST_TAILS) this.#mixedTails.delete(Math.min(...this.#mixedTails.keys()));
  }

  async #copy(track: OpenTrack, end: number): Promise<void> {
    while (track.position < end) {
      const samples = await track.read(Math.min(track.blockFrames, end - track.position));
      if (samples.length === 0) return;
      await this.#hand(track, samples, false);
    }
  }

  async #crossfade(outgoing: OpenTrack, incoming: OpenTrack, frames: number): Promise<void> {
    const crossfade = createCrossfade(incoming.route.source, frames, incoming.job.target.profile.crossfadeCurve);
    for (let left = frames; left > 0; left -= incoming.blockFrames) {
      const count = Math.min(left, incoming.blockFrames);
      const mixed = crossfade.process(await outgoing.readExactly(count), await incoming.readExactly(count));
      await this.#hand(incoming, mixed.slice(), true);
    }
    await this.#hand(incoming, crossfade.flush().slice(), true);
  }

  async #hand(track: OpenTrack, samples: Samples, mixed: boolean): Promise<void> {
    if (track.dropped) return;
    const seconds = track.secondsIn(samples.length / track.route.source.channels);
    this.#readAhead.push({ type: 'audio', token: track.job.token, samples, seconds, mixed });
    // Commands and the ring get their turn even if the source never has to wait.
    await setImmediate();
    while (this.#readAhead.full && !track.dropped) await this.#readAhead.changed();
  }
}
