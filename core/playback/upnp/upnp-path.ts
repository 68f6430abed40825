import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Effects } from '../../dsp/effects.ts';
import { errorData } from '../../errors.ts';
import { deviceGone } from '../../output/native/device-errors.ts';
import { upnpRenderers } from '../../output/network/index.ts';
import type { Evidence } from '../../output/types.ts';
import type { AudioPath, PathEvent } from '../audio-path.ts';
import type { Job, Position } from '../engine/protocol.ts';
import { keepsBits } from '../route/route.ts';
import { PendingJobs } from './pending-jobs.ts';
import { Media, type Served } from './media.ts';
import { layOut, secondsOf, trackSecondsAt, type Examined, type Piece } from './piece.ts';
import { Session } from './session.ts';

const POLL_MS = 300;
/** A renderer may read a short track at a gulp, and must be told of the next before it has. */
const SHORT_SECONDS = 4;
const HURRIED_POLL_MS = 50;
/** For the track after the one that is to be served, before it is served without. */
const NEIGHBOUR_WAIT_MS = 1000;
const STOP_WAIT_MS = 2000;

const tokenOf = ({ piece }: Served): number => piece.track.job.token;

function asksAnything({ gainDb, bands, muted, channels, crossfeed, filters }: Effects): boolean {
  return Boolean(gainDb || bands.length || muted || channels || crossfeed || filters);
}

function evidenceFor({ route: { wire } }: Examined): Evidence {
  const kind = { native: 'DSF', dop: 'DoP in WAV', 'dop-pair': 'DoP in WAV', pcm: 'WAV' }[wire.mode];
  return {
    proved: [`The renderer fetches each track as ${kind}.`],
    assumed: [
      "Onebit's knowledge ends at the network: it cannot see whether the renderer converts, resamples or scales the audio.",
    ],
  };
}

/**
 * The engine's counterpart for a UPnP renderer, which fetches whole tracks and keeps its own clock. Commands only note
 * what is wanted, so none waits for the network; one loop then brings the renderer into line, a step at a time.
 */
export class UpnpPath extends EventEmitter<{ event: [PathEvent] }> implements AudioPath {
  readonly #media: Media;
  readonly #pending: PendingJobs;
  #wantsPlay = false;
  #session: Session | undefined;
  /** A session that is over, whose renderer has yet to be told. */
  #toStop: Session | undefined;
  #lastPlayed: Piece | undefined;
  #refusedNext: { token: number; count: number } | undefined;
  #loop: Promise<void> | undefined;
  #wake = Promise.withResolvers<void>();

  constructor(dataFolder: string) {
    super();
    this.#media = new Media(dataFolder);
    this.#pending = new PendingJobs(
      this.#media,
      (event) => this.emit('event', event),
      () => this.#nudge(),
    );
  }

  enqueue(job: Job): void {
    this.#pending.add(job);
  }

  drop(tokens: number[]): void {
    this.#pending.remove(tokens);
    if (tokens.length > 0) this.#lastPlayed = undefined;
    this.#takeBack(tokens);
  }

  /** The renderer already has audio at the old level, so the track starts afresh from where it is. */
  setEffects(token: number, effects: Effects): void {
    const heard = this.#position();
    this.#pending.amend(token, heard?.token === token ? { effects, startSeconds: heard.seconds } : { effects });
    this.#takeBack([token]);
  }

  /** A renderer starts and stops by itself, so there is nothing to fade. */
  setFades(): void {}

  run(): void {
    this.#wantsPlay = true;
    this.#nudge();
  }

  async pause(): Promise<Position | undefined> {
    this.#wantsPlay = false;
    this.#nudge();
    return this.#position();
  }

  /** Stops the renderer, and closes the port. Every job must have been dropped. */
  async release(): Promise<void> {
    this.#wantsPlay = false;
    this.#endSession();
    await Promise.race([this.#loop, sleep(STOP_WAIT_MS, undefined, { ref: false })]);
    if (!this.#pending.first) this.#media.close();
  }

  async close(): Promise<void> {
    this.#pending.clear();
    await this.release();
  }

  #position(): Position | undefined {
    const session = this.#session;
    return session && this.#positionIn(session.sent[0], session.trackSeconds);
  }

  #positionIn(served: Served, seconds: number): Position {
    const { route, job } = served.piece.track;
    return { token: job.token, seconds, untouched: keepsBits(route) && !asksAnything(job.effects) };
  }

  #takeBack(tokens: number[]): void {
    const index = this.#session?.sent.findIndex((served) => tokens.includes(tokenOf(served))) ?? -1;
    if (index === 0) this.#endSession();
    if (index > 0) for (const served of this.#session?.unqueue(index) ?? []) this.#media.withdraw(served);
    this.#nudge();
  }

  #endSession(): void {
    this.#toStop = this.#session ?? this.#toStop;
    this.#session = undefined;
    this.#nudge();
  }

  /** Its files go last: a renderer whose file breaks off moves on to the next, and may hang if it is stopped meanwhile. */
  async #stop(session: Session): Promise<void> {
    if (!session.isAbandoned) await session.end(STOP_WAIT_MS).catch(() => {});
    for (const served of session.sent) this.#media.withdraw(served);
  }

  #nudge(): void {
    this.#wake.resolve();
    this.#loop ??= Promise.resolve().then(() => this.#drive());
  }

  #rest(milliseconds: number): Promise<void> {
    const timer = setTimeout(this.#wake.resolve, milliseconds);
    return this.#wake.promise.finally(() => clearTimeout(timer));
  }

  async #drive(): Promise<void> {
    for (;;) {
      this.#wake = Promise.withResolvers();
      const [stopping, session, first] = [this.#toStop, this.#session, this.#pending.first];
      this.#toStop = undefined;
      try {
        if (stopping) await this.#stop(stopping);
        else if (session) await this.#follow(session);
        else if (this.#wantsPlay && first?.track) await this.#start(first.track);
        else if (this.#wantsPlay && first && !first.job.ref) {
          this.#pending.remove([first.job.token]);
          this.emit('event', { type: 'ended', token: first.job.token });
        } else break;
      } catch (error) {
        // What has been given up meanwhile is nobody's loss.
        if (session ? session === this.#session : first === this.#pending.first) this.#lose(error);
      }
    }
    this.#loop = undefined;
  }

  #lose(error: unknown): void {
    const session = this.#session;
    const failure = errorData(error);
    if (session && failure.code === 'device-gone') session.renderer.isLost = true;
    if (session) session.isAbandoned = failure.code === 'device-busy' || failure.code === 'device-gone';
    this.#endSession();
    this.#wantsPlay = false;
    this.emit('event', { type: 'lost', error: failure });
  }

  async #neighbourOf({ job }: Examined): Promise<Examined | undefined> {
    const deadline = performance.now() + NEIGHBOUR_WAIT_MS;
    while (this.#pending.after(job.token) === undefined && performance.now() < deadline) await sleep(10);
    return this.#pending.after(job.token) ?? undefined;
  }

  async #start(track: Examined): Promise<void> {
    const { device } = track.job.target;
    const renderer = upnpRenderers()?.find(device.id);
    if (!renderer) throw deviceGone(device.name, 'it has left the network');
    const next = renderer.takesNext ? await this.#neighbourOf(track) : undefined;
    const served = await this.#media.serve(
      layOut(track, { previous: this.#lastPlayed, isGapless: false, next }),
      renderer,
    );
    if (this.#pending.first?.track !== track) return this.#media.withdraw(served);
    const session = new Session(renderer, served);
    this.#session = session;
    this.#lastPlayed = undefined;
    await session.load();
    // A short track may be over before there is another chance.
    await this.#queueNext(session);
    if (session !== this.#session) return;
    if (this.#wantsPlay) await session.start();
    else session.state = 'stopped';
    this.emit('event', { type: 'streaming', evidence: evidenceFor(track) });
  }

  async #queueNext(session: Session): Promise<void> {
    const last = session.sent.at(-1) as Served;
    const track = this.#pending.after(tokenOf(last));
    if (!track || !session.wantsNext || last.piece.leadOut > 0) return;
    const { token } = track.job;
    const refusals = this.#refusedNext?.token === token ? this.#refusedNext.count : 0;
    // Some refuse only until they are playing.
    if (refusals >= 3) return;
    const piece = layOut(track, { previous: last.piece, isGapless: true, next: await this.#neighbourOf(track) });
    const served = await this.#media.serve(piece, session.renderer);
    const isStillNext =
      session === this.#session && session.sent.at(-1) === last && this.#pending.after(tokenOf(last)) === track;
    if (isStillNext && (await session.queue(served))) return;
    if (isStillNext) this.#refusedNext = { token, count: refusals + 1 };
    this.#media.withdraw(served);
  }

  async #follow(session: Session): Promise<void> {
    if (!this.#wantsPlay && session.state === 'playing') return session.pause();
    if (this.#wantsPlay && session.state === 'paused') return session.play();
    if (this.#wantsPlay && session.state === 'stopped') {
      this.#pending.amend(tokenOf(session.sent[0]), { startSeconds: session.trackSeconds });
      return this.#endSession();
    }
    await this.#takeNews(session);
    const { played, hasFinished, changedTo } = await session.observe();
    if (session !== this.#session) return played.forEach((served) => this.#media.withdraw(served));
    for (const served of played) this.#finish(served);
    if (hasFinished) {
      const [served] = session.sent;
      this.#endSession();
      this.#finish(served);
      this.#lastPlayed = served.piece;
      return;
    }
    if (session.state === 'playing' || changedTo)
      this.emit('event', { type: 'heard', position: this.#position() as Position });
    if (changedTo && this.#wantsPlay !== (changedTo === 'playing')) {
      this.#wantsPlay = changedTo === 'playing';
      this.emit('event', { type: this.#wantsPlay ? 'resumed-at-device' : 'paused-at-device' });
    }
    if (session === this.#session && session.state !== 'stopped') await this.#queueNext(session);
    const isShortTrackNext =
      session.state === 'playing' && session.sent.slice(1).some(({ piece }) => secondsOf(piece) < SHORT_SECONDS);
    await this.#rest(isShortTrackNext ? HURRIED_POLL_MS : POLL_MS);
  }

  #finish(served: Served): void {
    this.#media.withdraw(served);
    this.#pending.remove([tokenOf(served)]);
    this.emit('event', { type: 'heard', position: this.#positionIn(served, trackSecondsAt(served.piece, Infinity)) });
  }

  async #takeNews(session: Session): Promise<void> {
    for (const item of await this.#media.news()) {
      if (item.type === 'fetched') {
        for (const served of session.sent) served.isFetched ||= tokenOf(served) === item.token;
      } else if (item.type === 'warning') this.emit('event', { ...item, type: 'warning' });
      else {
        this.#takeBack([item.token]);
        this.#pending.fail(item.token, item.message);
      }
    }
  }
}
