import { setTimeout as sleep } from 'node:timers/promises';
import { deviceBusy, deviceRefused } from '../../output/native/device-errors.ts';
import type { Renderer } from '../../output/upnp/renderer.ts';
import { isFault } from '../../output/upnp/soap.ts';
import type { Served } from './media.ts';
import { secondsOf, trackSecondsAt } from './piece.ts';
import { Progress } from './progress.ts';

const STOPPED_STATES = new Set(['STOPPED', 'NO_MEDIA_PRESENT']);
const STATES: Partial<Record<string, SessionState>> = { PLAYING: 'playing', PAUSED_PLAYBACK: 'paused' };
const NO_FILE: Pick<Served, 'url' | 'metadata'> = { url: '', metadata: '' };
const RETRY_MS = 200;
const TRIES = 10;
/** To start, or to fill its buffer again. */
const PATIENCE_SECONDS = 20;
/** For a while after a command, a renderer may still report the state before it. */
const OBEYING_SECONDS = 3;
/** A file shorter than this may be over between two polls. */
const GLIMPSE_SECONDS = 3;

const now = (): number => performance.now() / 1000;
const ignoreFault = (error: unknown): Promise<undefined> =>
  isFault(error) ? Promise.resolve(undefined) : Promise.reject(error);

export type SessionState = 'playing' | 'paused' | 'stopped';

export interface Observation {
  /** The files that it has gone past. */
  played: Served[];
  /** It has stopped at the end of the first that is left. */
  hasFinished: boolean;
  /** What someone has made it do, at the device or from another remote. */
  changedTo?: SessionState;
}

/** One unbroken run of files on a renderer, from its Play to its Stop. */
export class Session {
  readonly renderer: Renderer;
  /** The first is the one that is heard. */
  readonly sent: Served[];
  state: SessionState = 'playing';
  /** The renderer has taken up the last file that it was sent, so it can be told of another. */
  wantsNext = true;
  /** The renderer has gone, or another app has taken it, so it is told nothing more. */
  isAbandoned = false;
  readonly #progress = new Progress();
  readonly #withdrawn: string[] = [];
  #mustClearNext = false;
  #commandedAt = now();
  #hasObeyed = false;
  #hasNamedOurs = false;
  #movedAt = now();

  constructor(renderer: Renderer, first: Served) {
    this.renderer = renderer;
    this.sent = [first];
  }

  get trackSeconds(): number {
    return trackSecondsAt(this.sent[0].piece, this.#progress.secondsAt(now()));
  }

  /** Some renderers lose a new address unless they have stopped, or are locked until told to, or skip to a stale next. */
  async load(): Promise<void> {
    const [{ url, metadata }] = this.sent;
    await this.#stop();
    for (let tries = 0; tries < TRIES && !STOPPED_STATES.has(await this.renderer.state()); tries++)
      await sleep(RETRY_MS);
    if (this.renderer.takesNext) await this.#setNext(NO_FILE);
    await this.#insist('SetAVTransportURI', { CurrentURI: url, CurrentURIMetaData: metadata }, 2);
  }

  /** The first Play. One that has lost its address meanwhile would refuse for ever, so it is given the files again. */
  async start(): Promise<void> {
    try {
      await this.play(2);
    } catch (error) {
      await ignoreFault(error);
      await this.load();
      for (const next of this.sent.slice(1)) await this.#setNext(next);
      await this.play();
    }
  }

  async play(tries = TRIES): Promise<void> {
    await this.#insist('Play', { Speed: '1' }, tries);
    this.#commanded('playing');
  }

  /** One that cannot pause is stopped, and will be started afresh at the same place. */
  async pause(): Promise<void> {
    const hasPaused = await this.renderer.transport('Pause').catch(ignoreFault);
    if (!hasPaused) await this.#stop();
    this.#progress.hold(now());
    this.#commanded(hasPaused ? 'paused' : 'stopped');
  }

  async end(timeoutMs: number): Promise<void> {
    if (this.sent.length > 1) await this.#setNext(NO_FILE, timeoutMs).catch(() => {});
    await this.#stop(timeoutMs);
  }

  async #stop(timeoutMs?: number): Promise<void> {
    await this.renderer.transport('Stop', {}, timeoutMs).catch(ignoreFault);
  }

  /** False if the renderer will not have it now. */
  async queue(next: Served): Promise<boolean> {
    this.sent.push(next);
    this.#mustClearNext = false;
    this.wantsNext = false;
    const isTaken = await this.#setNext(next);
    if (!isTaken && this.sent.at(-1) === next) this.sent.pop();
    return isTaken;
  }

  /** Takes back the files from this one on, and gives them. */
  unqueue(index: number): Served[] {
    const taken = this.sent.splice(index);
    this.#withdrawn.push(...taken.map(({ url }) => new URL(url).pathname));
    this.#mustClearNext = this.wantsNext = true;
    return taken;
  }

  async observe(): Promise<Observation> {
    if (this.#mustClearNext) await this.#setNext(NO_FILE);
    this.#mustClearNext = false;
    const report = await this.renderer.report();
    const files = this.sent.map(({ url, piece }) => ({ url, seconds: secondsOf(piece) }));
    const names = (url: string): boolean => report.uri.includes(new URL(url).pathname);
    const playsWithdrawn = this.#withdrawn.some((path) => report.uri.includes(path));
    const seen = STOPPED_STATES.has(report.state) ? 'stopped' : STATES[report.state];
    const isForeign = report.uri !== '' && !playsWithdrawn && !files.some(({ url }) => names(url));
    if (isForeign && this.#hasNamedOurs && seen === 'playing')
      throw deviceBusy(this.renderer.device.name, 'another app has started to play on it');
    this.#hasNamedOurs ||= files.some(({ url }) => names(url));

    const before = this.#progress.secondsAt(now());
    const passed = this.#progress.take(isForeign ? { ...report, uri: '' } : report, files, now());
    const played = this.sent.splice(0, passed);
    const file = files[passed];
    this.wantsNext = this.sent.length === 1 || names((this.sent.at(-1) as Served).url);
    const hasRunIntoWithdrawn =
      playsWithdrawn && (before >= file.seconds || this.#progress.secondsAt(now()) < before - 1);
    const wasMissed =
      file.seconds < GLIMPSE_SECONDS && this.sent[0].isFetched === true && now() - this.#commandedAt > GLIMPSE_SECONDS;
    const hasFinished =
      this.state === 'playing' &&
      (hasRunIntoWithdrawn || (seen === 'stopped' && (this.#progress.isAtEndOf(file) || wasMissed)));
    return { played, hasFinished, changedTo: hasFinished ? undefined : this.#follow(seen) };
  }

  #follow(seen: SessionState | undefined): SessionState | undefined {
    this.#hasObeyed ||= seen === this.state;
    if (seen === 'playing' || this.state !== 'playing') this.#movedAt = now();
    else if (now() - this.#movedAt > PATIENCE_SECONDS)
      throw deviceRefused(this.renderer.device.name, 'it does not play. A firewall on this computer may be in its way');
    const isSettled = this.#hasObeyed || (this.#progress.hasPlayed && now() - this.#commandedAt > OBEYING_SECONDS);
    if (!seen || seen === this.state || !isSettled) return undefined;
    return (this.state = seen);
  }

  #commanded(state: SessionState): void {
    this.state = state;
    this.#commandedAt = this.#movedAt = now();
    this.#hasObeyed = false;
  }

  async #setNext({ url, metadata }: typeof NO_FILE, timeoutMs?: number): Promise<boolean> {
    const values = { NextURI: url, NextURIMetaData: metadata };
    return (await this.renderer.transport('SetNextAVTransportURI', values, timeoutMs).catch(ignoreFault)) !== undefined;
  }

  async #insist(action: string, values: Record<string, string>, tries: number): Promise<void> {
    for (let left = tries - 1; left > 0; left--) {
      if (await this.renderer.transport(action, values).catch(ignoreFault)) return;
      await sleep(RETRY_MS);
    }
    await this.renderer.transport(action, values);
  }
}
