import { DSD_SILENCE, joinSamples, silence, type DsdFormat, type PcmFormat, type Samples } from '../../audio.ts';
import { dopFrameSpan, unpackDop } from '../../dsp/dop.ts';
import { fadeContextFrames, fadeIn, fadeOut } from '../../dsp/fades.ts';
import type { Wire } from '../types.ts';
import { createWireEncoder, type WireEncoder } from '../wire-encoder.ts';
import type { LastRing } from './last-ring.ts';

function formatOf({ mode, rate, channels, bits }: Wire): DsdFormat | PcmFormat {
  if (mode === 'pcm') return { kind: 'pcm', rate, channels, bits };
  const pairs = mode === 'dop-pair';
  return { kind: 'dsd', rate: 8 * dopFrameSpan(pairs) * rate, channels: pairs ? channels / 2 : channels };
}

/**
 * Writes the player's frames to the last ring. If they stop coming it fades out before the ring runs dry, and fades in
 * before the next one. As with a pause, the fades are added beside the cut, and no frame of the music is changed.
 */
export class StallFader {
  readonly #ring: LastRing;
  readonly #wire: Wire;
  readonly #format: DsdFormat | PcmFormat;
  readonly #encoder: WireEncoder;
  readonly #contextWords: number;
  /** The latest blocks, enough to make a fade from. */
  readonly #recent: Int32Array[] = [];
  /** Fades that are still to be heard, by their places in the ring. */
  readonly #added: { start: number; frames: number }[] = [];
  #addedAndHeard = 0;
  #state: 'flowing' | 'faded' | 'silent' = 'silent';
  readonly #fades: boolean;

  constructor(ring: LastRing, wire: Wire, fades: boolean) {
    this.#ring = ring;
    this.#wire = wire;
    this.#fades = fades;
    this.#format = formatOf(wire);
    this.#encoder = createWireEncoder(wire, 's32');
    const frames = fadeContextFrames(this.#format);
    this.#contextWords = Math.ceil(frames / this.#encoder.span) * wire.channels;
    // The first fade compiles its kernel, for which there will be no time when one is needed.
    if (fades) fadeOut(this.#format, silence(this.#format, frames), silence(this.#format, 0));
  }

  write(words: Int32Array): void {
    if (this.#state === 'faded') {
      const rise = fadeIn(this.#format, this.#before(), this.#decode(words.subarray(0, this.#contextWords)));
      this.#add(joinSamples([this.#filling(rise), rise]));
    }
    this.#state = 'flowing';
    this.#ring.write(words);
    this.#recent.push(words);
    const kept = (): number => this.#recent.reduce((sum, { length }) => sum + length, 0);
    while (kept() - this.#recent[0].length >= this.#contextWords) this.#recent.shift();
  }

  /** To be called when the ring is nearly dry. True if it has broken the music off. */
  breakOff(): boolean {
    if (this.#state !== 'flowing' || !this.#fades) return false;
    const before = this.#before();
    const idle = this.#format.kind === 'dsd' ? DSD_SILENCE : 0;
    this.#state = 'silent';
    if (before.subarray(before.length >> 1).every((sample) => sample === idle)) return false;
    const fall = fadeOut(this.#format, before, silence(this.#format, 0));
    // Once silence has gone out, a fade would only be one more noise.
    if (this.#ring.waiting > 0) this.#add(joinSamples([fall, this.#filling(fall)]));
    this.#state = 'faded';
    return true;
  }

  /** How many of the player's frames are among the ring's first so many. The count must never fall. */
  musicIn(ringFrames: number): number {
    while (this.#added.length > 0 && this.#added[0].start + this.#added[0].frames <= ringFrames)
      this.#addedAndHeard += this.#added.shift()!.frames;
    return Math.min(ringFrames, this.#added[0]?.start ?? Infinity) - this.#addedAndHeard;
  }

  #before(): Samples {
    return this.#decode(joinSamples(this.#recent).subarray(-this.#contextWords));
  }

  #decode(words: Int32Array): Samples {
    const { mode, channels } = this.#wire;
    return mode === 'pcm' ? words : unpackDop(words, channels, mode === 'dop-pair');
  }

  /** The silence that makes whole frames of the link. */
  #filling({ length }: Samples): Samples {
    const { span } = this.#encoder;
    return silence(this.#format, (span - ((length / this.#format.channels) % span)) % span);
  }

  #add(samples: Samples): void {
    const { buffer, byteOffset, length } = this.#encoder.encode(samples as Uint8Array | Int32Array);
    const words = new Int32Array(buffer, byteOffset, length / 4);
    this.#added.push({ start: this.#ring.written, frames: words.length / this.#wire.channels });
    this.#ring.write(words);
  }
}
