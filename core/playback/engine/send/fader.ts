import { framesPerSecond, type Samples } from '../../../audio.ts';
import { fadeContextFrames, fadeIn, fadeOut } from '../../../dsp/fades.ts';
import type { Tap } from '../monitor/tap.ts';
import { sameStream, trackStartOf, type RingReader } from './ring-reader.ts';
import type { TrackStart } from '../protocol.ts';
import type { HeldRecord } from '../ring.ts';
import { SampleQueue } from './sample-queue.ts';
import type { Stream } from './stream.ts';
import { Trim } from './trim.ts';

/** Music starts only with this much in hand, so that it does not stop again at once. */
const PREBUFFER_SECONDS = 0.15;
/** The widest streams fill the ring in less time than that. */
const PREBUFFER_MAX_SAMPLES = 1024 * 1024;

/** `full`: the sink has all it takes. `starved`: music is due, and not here yet. `over`: no more is for this stream. */
export type FeedResult = 'full' | 'starved' | 'over';

/** Moves music from the reader to one stream, never louder than is now asked, and puts a fade beside each cut. */
export class Fader {
  /** The job that is being sent. */
  #token: number | undefined;
  readonly #reader: RingReader;
  readonly #stream: Stream;
  readonly #tap: Tap;
  readonly #contextFrames: number;
  #track: TrackStart | undefined;
  /** The ring's music just before the next frame, and the record that it ends in. */
  readonly #history: SampleQueue;
  #historyRecord: HeldRecord | undefined;
  /** While the ring's music is too loud: what turns it down, and the history as it was sent. */
  #trimmed: { trim: Trim; history: SampleQueue } | undefined;
  /** Whether the last frame sent was music. */
  #flowing = false;
  #fadeInDue = false;

  constructor(reader: RingReader, stream: Stream, tap: Tap) {
    this.#reader = reader;
    this.#stream = stream;
    this.#tap = tap;
    this.#history = new SampleQueue(stream.spec.format);
    this.#contextFrames = fadeContextFrames(stream.spec.format);
  }

  feed(fades: boolean): FeedResult {
    for (let head = this.#reader.head(); head; head = this.#reader.head()) {
      if (head.kind === 'end') return 'over';
      if (head.kind === 'begin') {
        if (!this.#begin(head)) return 'over';
      } else if (head.kind === 'preroll') {
        this.#reader.take(this.#stream.spec.format, Infinity, (samples) => this.#remember(this.#history, samples));
        this.#historyRecord = head;
        this.#fadeInDue = true;
      } else if (this.#stream.wanted === 0) return 'full';
      else if (!(this.#flowing ? this.#send(head, fades) : this.#start(head, fades))) return 'starved';
    }
    return 'starved';
  }

  /** Stops the music after the last frame sent. It goes on from the next one, unless that is dropped. */
  cut(fades: boolean): void {
    if (!this.#flowing) return;
    if (fades) this.#stream.push(fadeOut(this.#stream.spec.format, ...this.#context()));
    this.interrupt();
    this.#fadeInDue = true;
  }

  /** Leaves what is being sent if it is of these jobs. The reader has yet to hear of the drop. */
  drop(tokens: number[], fades: boolean): void {
    const isDropped = (token: number | undefined): boolean => token !== undefined && tokens.includes(token);
    if (isDropped(this.#token) || isDropped(this.#trimmed?.trim.token)) this.cut(fades);
    if (!isDropped(this.#token)) return;
    this.#history.removeFirst(Infinity);
    this.#fadeInDue = false;
    this.#token = this.#historyRecord = undefined;
  }

  /** Silence follows the music. */
  interrupt(): void {
    this.#flowing = false;
    this.#endTrim();
  }

  /** The music on each side of the next frame, at the level at which it is sent. */
  #context(): [before: Samples, after: Samples] {
    const after = this.#trimmed?.trim.peek(this.#contextFrames).slice();
    const { history = this.#history } = this.#trimmed ?? {};
    return [history.first(Infinity), after ?? this.#reader.peek(this.#stream.spec, this.#contextFrames)];
  }

  #startTrim(gainDb: number): void {
    const { spec } = this.#stream;
    const trim = new Trim(this.#reader, spec, gainDb, this.#history.first(Infinity).slice());
    this.#trimmed = { trim, history: new SampleQueue(spec.format) };
    this.#trimmed.history.append(trim.before);
  }

  #endTrim(): void {
    this.#trimmed?.trim.close();
    this.#trimmed = undefined;
  }

  #begin(record: HeldRecord): boolean {
    const track = trackStartOf(record);
    if (!sameStream(track.spec, this.#stream.spec)) return false;
    this.#track = track;
    this.#token = record.token;
    this.#reader.advance();
    return true;
  }

  #start(head: HeldRecord, fades: boolean): boolean {
    const { spec } = this.#stream;
    const most = Math.floor(PREBUFFER_MAX_SAMPLES / spec.format.channels);
    const needed = Math.min(this.#stream.framesIn(PREBUFFER_SECONDS), most);
    const { frames, final } = this.#reader.look(spec, needed);
    if (!final && frames < needed) return false;
    const excessDb = Math.max(this.#reader.excessDb(head), this.#reader.excessDb(this.#historyRecord ?? head));
    if (excessDb > 0) this.#startTrim(-excessDb);
    if (fades && this.#fadeInDue) this.#stream.push(fadeIn(spec.format, ...this.#context()));
    this.#fadeInDue = false;
    this.#flowing = true;
    return true;
  }

  /** Enough for a fade is kept back, in case no more should come in time. */
  #sendableFrames(fades: boolean): number {
    const { spec, wanted } = this.#stream;
    const reserve = fades ? this.#contextFrames : 0;
    if (this.#reader.framesInHead(spec.format) >= wanted + reserve) return wanted;
    const { frames, final } = this.#reader.look(spec, wanted + reserve);
    return Math.max(0, Math.min(wanted, final ? frames : frames - reserve));
  }

  /** False if there was nothing to send. */
  #send(record: HeldRecord, fades: boolean): boolean {
    const stream = this.#stream;
    const { format } = stream.spec;
    if (this.#trimmed?.trim.finished) this.#endTrim();
    if (!this.#trimmed && this.#reader.excessDb(record) > 0) this.#startTrim(0);
    const trimmed = this.#trimmed;
    const sendable = this.#sendableFrames(fades);
    const quieter = trimmed?.trim.peek(sendable);
    const maxFrames = quieter ? quieter.length / format.channels : sendable;
    if (maxFrames === 0) return false;

    this.#reader.take(format, maxFrames, (samples, offset) => {
      const frames = samples.length / format.channels;
      const untouched = record.untouched && !trimmed;
      const position = { token: record.token, untouched, seconds: record.seconds + offset / framesPerSecond(format) };
      if (untouched && this.#track)
        this.#tap.expect(this.#track, stream.framesIn(position.seconds), stream.pushed, frames);
      const sent = quieter?.subarray(0, samples.length) ?? samples;
      stream.push(sent, position);
      this.#remember(this.#history, samples);
      this.#historyRecord = record;
      if (trimmed) this.#remember(trimmed.history, sent);
      trimmed?.trim.remove(frames);
    });
    return true;
  }

  #remember(history: SampleQueue, samples: Samples): void {
    const { channels } = this.#stream.spec.format;
    const latest = samples.subarray(-this.#contextFrames * channels);
    history.removeFirst(Math.max(0, history.frames + latest.length / channels - this.#contextFrames));
    history.append(latest);
  }
}
