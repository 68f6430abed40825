import { framesPerSecond, type Samples } from '../../../audio.ts';
import type { LoadFilter } from '../../../dsp/convolution/filter.ts';
import type { Effects } from '../../../dsp/effects.ts';
import { errorData } from '../../../errors.ts';
import { Chain } from '../../route/chain.ts';
import { channelMapOf, hasEffects, streamBytesPerSecond, type Route } from '../../route/route.ts';
import { levelOf } from '../level.ts';
import type { DecodeEvent, TrackJob, TrackStart } from '../protocol.ts';
import { LARGEST_RECORD_BYTES, type Ring } from '../ring.ts';
import { Pace } from './pace.ts';
import { RingOutlet } from './ring-outlet.ts';
import { FALL_SECONDS, RunLevels, type Part } from './run-levels.ts';

const RING_SECONDS = 4;
/** With volume or EQ in the route, the ring holds only this beyond a device buffer, so that a change is soon heard. */
const LIVE_RING_SECONDS = 0.2;
/** About how many samples of the past a filter takes in each second, when it is switched to. */
const PRIMING_SPEED = 10_000_000;
/** The ring is filled again when it has run down to this. */
const LOW_SHARE = 0.8;
const BETWEEN_ROUTES_MS = 50;

interface Begin {
  type: 'begin';
  token: number;
  job: TrackJob;
  route: Route;
  seconds: number;
  /** The audio that follows starts before `seconds`: with frames that only fill a filter, then some that shape the fade-in. */
  primingFrames: number;
  prerollFrames: number;
  /** The length of the crossfade that it starts with. */
  mixedFrames: number;
}

export type Item =
  | Begin
  | { type: 'audio'; token: number; samples: Samples; seconds: number; mixed: boolean }
  | { type: 'end'; token: number };

export interface WriterOptions {
  loadFilter?: LoadFilter;
  /** In milliseconds. By it the chain is judged too slow. */
  clock?: () => number;
}

/** Where a job's audio lies in the output of the chain. */
interface Mark extends Part {
  job: TrackJob;
  start: number;
  musicStart: number;
  /** The end of any crossfade that it starts with. */
  mixedUntil: number;
  seconds: number;
  announced: boolean;
}

function trackStart({ ref, target: { device, profile } }: TrackJob, route: Route): TrackStart {
  const spec = {
    device,
    wire: route.wire,
    format: route.stream,
    lockSeconds: profile.lockSeconds,
    bufferSeconds: profile.bufferMs / 1000,
  };
  return { spec, ref, map: channelMapOf(route) };
}

/** The ring must also last while a stored filter is made ready. */
function liveSeconds({ job, effects }: Mark, { source }: Route): number {
  const primingSeconds = ((effects.memorySeconds ?? 0) * framesPerSecond(source) * source.channels) / PRIMING_SPEED;
  return LIVE_RING_SECONDS + job.target.profile.bufferMs / 1000 + primingSeconds;
}

function toOutputFrames({ source, stream }: Route, inputFrames: number): number {
  return Math.round(inputFrames * (framesPerSecond(stream) / framesPerSecond(source)));
}

/** Runs what has been read through its Route and into the ring. One chain serves a run of like tracks, so joins have no seam. */
export class RingWriter {
  readonly #ring: Ring;
  readonly #outlet: RingOutlet;
  readonly #emit: (event: DecodeEvent) => void;
  readonly #loadFilter: LoadFilter | undefined;
  readonly #clock: () => number;
  #run: { chain: Chain; levels: RunLevels; pace: Pace } | undefined;
  /** The jobs whose audio is in the chain, oldest first. */
  #marks: Mark[] = [];
  #framesIn = 0;
  #framesOut = 0;
  #limitReported = false;

  constructor(
    ring: Ring,
    emit: (event: DecodeEvent) => void,
    { loadFilter, clock = () => performance.now() }: WriterOptions = {},
  ) {
    this.#ring = ring;
    this.#outlet = new RingOutlet(ring);
    this.#emit = emit;
    this.#loadFilter = loadFilter;
    this.#clock = clock;
  }

  /** Writes what had found no room in the ring, and says whether some still has not. */
  catchUp(): boolean {
    return !this.#run?.pace.inDoubt && this.#outlet.drain();
  }

  /** How long the ring can be left alone. 0 means that it wants more now. */
  restMilliseconds(): number {
    const run = this.#run;
    if (run?.pace.inDoubt) return run.pace.gaveUp ? BETWEEN_ROUTES_MS : 0;
    if (!run || this.#outlet.behind) return this.#outlet.behind || !this.#outlet.hasRoom ? BETWEEN_ROUTES_MS : 0;
    const { route } = run.chain;
    const bytesPerSecond = streamBytesPerSecond(route);
    const live = hasEffects(route) && !run.pace.strained;
    const seconds = Math.min(
      live ? liveSeconds(this.#marks[0], route) : RING_SECONDS,
      this.#ring.fillBytes / bytesPerSecond,
    );
    const heldSeconds = this.#ring.usedBytes / bytesPerSecond;
    return heldSeconds < seconds ? 0 : 1000 * Math.min(heldSeconds - LOW_SHARE * seconds, seconds / 2);
  }

  accept(item: Item): void {
    if (item.type === 'begin') this.#begin(item);
    else if (item.type === 'audio') this.#process(item);
    else {
      this.#finish();
      this.#outlet.write({ kind: 'end', token: item.token });
    }
  }

  setEffects(token: number, effects: Effects): void {
    const mark = this.#marks.find(({ job }) => job.token === token);
    if (mark) this.#run?.levels.change(mark, this.#playable(token, effects));
  }

  drop(tokens: number[]): void {
    const dropped = this.#marks.map(({ job }) => tokens.includes(job.token));
    if (dropped.every(Boolean)) this.#run = undefined;
    if (dropped.some(Boolean)) this.#finish();
    this.#outlet.drop(tokens);
  }

  /** Without its filter a sound may be far louder than was meant, or harm a speaker, so there is silence. */
  #playable(token: number, effects: Effects): Effects {
    try {
      for (const filter of effects.filters ?? []) this.#loadFilter?.(filter);
      return effects;
    } catch (error) {
      this.#emit({ type: 'cannot-process', token, error: errorData(error) });
      return { gainDb: effects.gainDb, bands: [], muted: true };
    }
  }

  #begin({ job, route, seconds, primingFrames, prerollFrames, mixedFrames }: Begin): void {
    if (prerollFrames > 0 || JSON.stringify(route) !== JSON.stringify(this.#run?.chain.route)) this.#finish();
    const effects = this.#playable(job.token, job.effects);
    const start = toOutputFrames(route, this.#framesIn + primingFrames);
    const musicStart = toOutputFrames(route, this.#framesIn + primingFrames + prerollFrames);
    const mark = {
      job,
      effects,
      gainDb: levelOf(effects),
      start,
      musicStart,
      mixedUntil: 0,
      seconds,
      announced: false,
    };
    const { profile } = job.target;
    if (this.#run) this.#run.levels.add(mark, this.#framesIn, mixedFrames, profile.crossfadeCurve);
    else {
      const chain = new Chain(route, effects, {
        loadFilter: this.#loadFilter,
        startFrame: primingFrames,
        holdSeconds: FALL_SECONDS,
      });
      this.#run = { chain, levels: new RunLevels(chain, mark), pace: new Pace(route, profile) };
      this.#framesOut = start;
    }
    this.#marks.push(mark);
  }

  #process({ token, samples, seconds, mixed }: Extract<Item, { type: 'audio' }>): void {
    const { chain, levels, pace } = this.#run!;
    const mark = this.#marks[this.#marks.length - 1];
    this.#framesIn += samples.length / chain.route.source.channels;
    if (mixed) mark.mixedUntil = toOutputFrames(chain.route, this.#framesIn);
    levels.step(seconds);

    const started = this.#clock();
    const output = chain.process(samples);
    const complaint = pace.note(seconds, chain.untouched ? 0 : (this.#clock() - started) / 1000, mark.effects);
    if (complaint) this.#emit({ ...complaint, token });
    this.#deliver(chain, output, pace.inDoubt);
    if (chain.limited && !this.#limitReported) {
      this.#limitReported = true;
      const message = `${mark.job.ref.path}: its peaks are too high for this route, and were limited`;
      this.#emit({ type: 'warning', token: mark.job.token, message });
    }
  }

  #finish(): void {
    if (this.#run) this.#deliver(this.#run.chain, this.#run.chain.flush(), false);
    this.#run = undefined;
    this.#marks = [];
    this.#framesIn = this.#framesOut = 0;
    this.#limitReported = false;
  }

  /** Cuts the chain's output where one job's audio ends and the next one's begins. */
  #deliver({ route, untouched }: Chain, samples: Samples, withheld: boolean): void {
    const { channels } = route.stream;
    const mostFrames = Math.floor(LARGEST_RECORD_BYTES / channels / samples.BYTES_PER_ELEMENT);
    for (let at = 0; at < samples.length;) {
      const position = this.#framesOut;
      while (this.#marks.length > 1 && this.#marks[1].start <= position) this.#marks.shift();
      const [mark, next] = this.#marks;
      const { token } = mark.job;
      if (!mark.announced) {
        const bytes = Buffer.from(JSON.stringify(trackStart(mark.job, route)));
        this.#outlet.write({ kind: 'begin', token, bytes }, withheld);
      }
      mark.announced = true;

      const ends = [next?.start ?? Infinity, mark.musicStart, mark.mixedUntil].filter((frame) => frame > position);
      const part = samples.subarray(at, at + (Math.min(position + mostFrames, ...ends) - position) * channels);
      this.#outlet.write(
        {
          kind: position < mark.musicStart ? 'preroll' : 'audio',
          token,
          seconds: mark.seconds + (position - mark.musicStart) / framesPerSecond(route.stream),
          untouched: untouched && position >= mark.mixedUntil,
          gainDb: mark.gainDb,
          bytes: new Uint8Array(part.buffer, part.byteOffset, part.byteLength),
        },
        withheld,
      );
      at += part.length;
      this.#framesOut += part.length / channels;
    }
  }
}
