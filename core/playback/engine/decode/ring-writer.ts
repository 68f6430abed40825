import { framesPerSecond, type Samples } from '../../../audio.ts';
import type { Effects } from '../../../dsp/effects.ts';
import { Chain } from '../../route/chain.ts';
import { channelMapOf, hasEffects, streamBytesPerSecond, type Route } from '../../route/route.ts';
import type { DecodeEvent, TrackJob, TrackStart } from '../protocol.ts';
import type { Ring, RingRecord } from '../ring.ts';

const RING_SECONDS = 3;
/** With volume or EQ in the route, the ring holds only this beyond a device buffer, so that a change is soon heard. */
const LIVE_RING_SECONDS = 0.2;
const BETWEEN_ROUTES_MS = 50;
const NOTHING = new Uint8Array(0);

export type Item =
  /** The first `prerollFrames` of the audio that follows come before `seconds`, and are not to be played. */
  | { type: 'begin'; token: number; job: TrackJob; route: Route; seconds: number; prerollFrames: number }
  | { type: 'audio'; token: number; samples: Samples; seconds: number; mixed: boolean }
  | { type: 'end'; token: number };

/** Where a job's audio lies in the output of the chain. */
interface Mark {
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

/** Runs what has been read through its Route and into the ring. One chain serves a run of like tracks, so joins have no seam. */
export class RingWriter {
  readonly #ring: Ring;
  readonly #emit: (event: DecodeEvent) => void;
  #chain: Chain | undefined;
  /** The jobs whose audio is in the chain, oldest first. */
  #marks: Mark[] = [];
  #framesIn = 0;
  #framesOut = 0;
  #limitReported = false;

  constructor(ring: Ring, emit: (event: DecodeEvent) => void) {
    this.#ring = ring;
    this.#emit = emit;
  }

  /** How long the ring can be left alone. 0 means that it wants more now. */
  restMilliseconds(): number {
    // Half of the ring is kept free for whatever one block turns into.
    const halfRing = this.#ring.capacity / 2;
    const route = this.#chain?.route;
    if (!route) return this.#ring.usedBytes < halfRing ? 0 : BETWEEN_ROUTES_MS;
    const bufferSeconds = this.#marks[this.#marks.length - 1].job.target.profile.bufferMs / 1000;
    const bytesPerSecond = streamBytesPerSecond(route);
    const seconds = Math.min(
      hasEffects(route) ? LIVE_RING_SECONDS + bufferSeconds : RING_SECONDS,
      halfRing / bytesPerSecond,
    );
    return this.#ring.usedBytes < seconds * bytesPerSecond ? 0 : (seconds * 1000) / 5;
  }

  accept(item: Item): void {
    if (item.type === 'begin') this.#begin(item);
    else if (item.type === 'audio') this.#process(item.samples, item.mixed);
    else {
      this.#finish();
      this.#write({ kind: 'end', token: item.token });
    }
  }

  setEffects(token: number, effects: Effects): void {
    if (this.#marks.at(-1)?.job.token === token) this.#chain?.setEffects(effects);
  }

  drop(tokens: number[]): void {
    const dropped = this.#marks.map(({ job }) => tokens.includes(job.token));
    if (dropped.every(Boolean)) this.#chain = undefined;
    if (dropped.some(Boolean)) this.#finish();
  }

  #begin({ job, route, seconds, prerollFrames }: Extract<Item, { type: 'begin' }>): void {
    if (prerollFrames > 0 || JSON.stringify(route) !== JSON.stringify(this.#chain?.route)) this.#finish();
    if (this.#chain) this.#chain.setEffects(job.effects);
    else this.#chain = new Chain(route, job.effects);
    const start = this.#toOutputFrames(this.#framesIn);
    const musicStart = this.#toOutputFrames(this.#framesIn + prerollFrames);
    this.#marks.push({ job, start, musicStart, mixedUntil: 0, seconds, announced: false });
  }

  #process(samples: Samples, mixed: boolean): void {
    const chain = this.#chain as Chain;
    const mark = this.#marks[this.#marks.length - 1];
    this.#framesIn += samples.length / chain.route.source.channels;
    if (mixed) mark.mixedUntil = this.#toOutputFrames(this.#framesIn);
    this.#deliver(chain, chain.process(samples));
    if (chain.limited && !this.#limitReported) {
      this.#limitReported = true;
      const message = `${mark.job.ref.path}: its peaks are too high for this route, and were limited`;
      this.#emit({ type: 'warning', token: mark.job.token, message });
    }
  }

  #finish(): void {
    if (this.#chain) this.#deliver(this.#chain, this.#chain.flush());
    this.#chain = undefined;
    this.#marks = [];
    this.#framesIn = this.#framesOut = 0;
    this.#limitReported = false;
  }

  #toOutputFrames(inputFrames: number): number {
    const { source, stream } = (this.#chain as Chain).route;
    return Math.round(inputFrames * (framesPerSecond(stream) / framesPerSecond(source)));
  }

  /** Cuts the chain's output where one job's audio ends and the next one's begins. */
  #deliver({ route, untouched }: Chain, samples: Samples): void {
    const { channels } = route.stream;
    for (let at = 0; at < samples.length;) {
      const position = this.#framesOut;
      while (this.#marks.length > 1 && this.#marks[1].start <= position) this.#marks.shift();
      const [mark, next] = this.#marks;
      const { token } = mark.job;
      if (!mark.announced)
        this.#write({ kind: 'begin', token, bytes: Buffer.from(JSON.stringify(trackStart(mark.job, route))) });
      mark.announced = true;

      const ends = [next?.start ?? Infinity, mark.musicStart, mark.mixedUntil].filter((frame) => frame > position);
      const part = samples.subarray(at, at + (Math.min(...ends) - position) * channels);
      this.#write({
        kind: position < mark.musicStart ? 'preroll' : 'audio',
        token,
        seconds: mark.seconds + (position - mark.musicStart) / framesPerSecond(route.stream),
        untouched: untouched && position >= mark.mixedUntil,
        bytes: new Uint8Array(part.buffer, part.byteOffset, part.byteLength),
      });
      at += part.length;
      this.#framesOut += part.length / channels;
    }
  }

  #write(record: Pick<RingRecord, 'kind' | 'token'> & Partial<RingRecord>): void {
    this.#ring.write({ seconds: 0, untouched: false, bytes: NOTHING, ...record });
  }
}
