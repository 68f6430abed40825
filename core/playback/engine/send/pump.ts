import { errorData } from '../../../errors.ts';
import type { Sink } from '../../../output/types.ts';
import type { HeardClock } from '../heard-clock.ts';
import type { Tap } from '../monitor/tap.ts';
import { RingReader, trackStartOf } from './ring-reader.ts';
import { Fader } from './fader.ts';
import type { OutputEvent, Position, StreamSpec } from '../protocol.ts';
import type { Ring } from '../ring.ts';
import { Stream } from './stream.ts';

const LEAD_OUT_SECONDS = 0.25;
/** The pace of looking while music is awaited. */
const EAGER_MS = 8;

export interface PumpHost {
  openSink(spec: StreamSpec): Promise<Sink>;
  /** `reopening`: the same device is about to be opened in another format. */
  closeSink(sink: Sink, reopening?: boolean): Promise<void>;
  emit(event: OutputEvent): void;
  tap: Tap;
  clock: HeardClock;
}

interface Open {
  stream: Stream;
  fader: Fader;
  leadInFrames: number;
  steadyMs: number;
  /** The frame at which the lead-out has been played. */
  closeAt?: number;
  heard?: Position;
  reportedAt: number;
  underruns: number;
}

/**
 * The one state machine over every kind of sink. It keeps a stream fed, with music or with its format's silence, from
 * the lead-in to the lead-out. It has no clock of its own: the output thread calls `tick`.
 */
export class Pump {
  fades = true;
  readonly #reader: RingReader;
  readonly #host: PumpHost;
  #mode: 'playing' | 'paused' | 'releasing' | 'idle' = 'idle';
  #open: Open | undefined;

  constructor(ring: Ring, host: PumpHost) {
    this.#reader = new RingReader(ring);
    this.#host = host;
  }

  run(): void {
    this.#mode = 'playing';
  }

  pause(): void {
    this.#open?.fader.cut(this.fades);
    if (this.#mode === 'playing') this.#mode = 'paused';
    this.#host.emit({ type: 'paused', position: this.#open?.stream.sentUpTo });
  }

  drop(tokens: number[]): void {
    this.#open?.fader.drop(tokens, this.fades);
    this.#reader.drop(tokens);
  }

  setLevel(token: number, gainDb: number): void {
    this.#reader.setLevel(token, gainDb);
  }

  /** Leads out and closes. Every job must have been dropped. */
  release(): void {
    this.#mode = 'releasing';
  }

  /**
   * Does what is due, and gives the milliseconds until the next call, or undefined if a command must come first.
   * Steady play makes no promise, as one costs a thread that has just woken more than the audio does.
   */
  tick(): number | Promise<number | undefined> {
    const open = this.#open;
    if (!open) return this.#unlessLost(this.#awaitTrack());
    try {
      return this.#serve(open) ?? this.#unlessLost(this.#close(this.#comesBackTo(open.stream.spec)).then(() => 0));
    } catch (error) {
      return this.#lose(error);
    }
  }

  #unlessLost(work: Promise<number | undefined>): Promise<number | undefined> {
    return work.catch((error: unknown) => this.#lose(error));
  }

  async #lose(error: unknown): Promise<number> {
    await this.#close();
    if (this.#mode !== 'releasing') this.#mode = 'idle';
    this.#host.emit({ type: 'lost', error: errorData(error) });
    return 0;
  }

  async #awaitTrack(): Promise<number | undefined> {
    const head = this.#reader.head();
    if (this.#mode === 'releasing') {
      this.#mode = 'idle';
      this.#host.emit({ type: 'released' });
    }
    if (this.#mode !== 'playing') return undefined;
    if (!head) return EAGER_MS;
    if (head.kind === 'begin') {
      await this.#openStream(trackStartOf(head).spec);
      return 0;
    }
    this.#reader.advance();
    if (head.kind !== 'end') return 0;
    this.#host.emit({ type: 'ended', token: head.token });
    return undefined;
  }

  async #openStream(spec: StreamSpec): Promise<void> {
    const sink = await this.#host.openSink(spec);
    try {
      const stream = new Stream(spec, sink);
      // A whole buffer of silence goes first, so that music is then drawn only at the pace at which it plays.
      const leadInFrames = Math.max(stream.framesIn(spec.lockSeconds), stream.bufferFrames);
      const fader = new Fader(this.#reader, stream, this.#host.tap);
      const steadyMs = Math.min(50, (1000 * stream.bufferFrames) / stream.framesIn(1) / 4);
      this.#open = { stream, fader, leadInFrames, steadyMs, reportedAt: 0, underruns: 0 };
    } catch (error) {
      await this.#host.closeSink(sink);
      throw error;
    }
    this.#host.tap.open(spec, sink.encoding);
    this.#host.emit({ type: 'streaming', evidence: { proved: sink.proved, assumed: sink.assumed } });
  }

  /** Undefined once the lead-out has been played. */
  #serve(open: Open): number | undefined {
    const { stream } = open;
    stream.poll();
    this.#report(open);
    const awaitingMusic = this.#fill(open);
    const bytes = stream.flush();
    this.#host.tap.sent(bytes, stream.written, stream.played);
    if (open.closeAt !== undefined && stream.played >= open.closeAt) return undefined;
    return awaitingMusic ? Math.min(EAGER_MS, open.steadyMs) : open.steadyMs;
  }

  /** Gives the stream all that it wants, unless it is better to wait a moment for music; it then returns true. */
  #fill(open: Open): boolean {
    const { stream, fader } = open;
    stream.pushSilence(Math.min(stream.wanted, open.leadInFrames - stream.pushed));
    if (stream.pushed < open.leadInFrames && this.#mode !== 'releasing') return false;

    const result = this.#mode === 'playing' ? fader.feed(this.fades) : this.#mode === 'releasing' ? 'over' : 'paused';
    open.closeAt = result === 'over' ? (open.closeAt ?? stream.pushed + stream.framesIn(LEAD_OUT_SECONDS)) : undefined;
    if (result === 'full') return false;
    if (result === 'starved' && stream.pushed - stream.played > stream.bufferFrames / 2) return true;
    // Silence goes on past the lead-out and is dropped at the close, so the device never runs dry.
    if (result === 'starved') fader.cut(this.fades);
    else if (stream.wanted > 0) fader.interrupt();
    stream.pushSilence(stream.wanted);
    return false;
  }

  #report(open: Open): void {
    const { stream } = open;
    for (; open.underruns < stream.sink.underruns; open.underruns++) this.#host.emit({ type: 'underrun' });
    const { clock } = this.#host;
    const heard = stream.takeHeard();
    for (const position of heard) {
      const changed = position.token !== open.heard?.token || position.untouched !== open.heard.untouched;
      // How far the last track got decides whether it counts as played.
      if (changed) this.#reportHeard(open);
      clock.set((open.heard = position));
      if (changed || stream.played - open.reportedAt >= stream.framesIn(clock.reportSeconds)) this.#reportHeard(open);
    }
    // The music has stopped, so say exactly where.
    if (heard.length === 0 && open.heard) {
      this.#reportHeard(open);
      open.heard = undefined;
    }
  }

  #reportHeard(open: Open): void {
    open.reportedAt = open.stream.played;
    if (open.heard) this.#host.emit({ type: 'heard', position: open.heard });
  }

  #comesBackTo({ device }: StreamSpec): boolean {
    const head = this.#reader.head();
    return this.#mode === 'playing' && head?.kind === 'begin' && trackStartOf(head).spec.device.id === device.id;
  }

  async #close(reopening = false): Promise<void> {
    const open = this.#open;
    if (!open) return;
    this.#open = undefined;
    this.#reportHeard(open);
    await this.#host.closeSink(open.stream.sink, reopening);
    this.#host.tap.close();
  }
}
