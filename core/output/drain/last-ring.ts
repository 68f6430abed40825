import koffi from 'koffi';
import type { Wire } from '../types.ts';

/** As in drain.c, which says what each is. */
const FIELDS = [
  'written',
  'taken',
  'padded',
  'gaps',
  'capacity',
  'channels',
  'sampleBytes',
  'marker',
  'words',
] as const;
type Field = (typeof FIELDS)[number];

const FIRST_MARKERS: Partial<Record<Wire['mode'], number>> = { dop: 0x05, 'dop-pair': 0x06 };
const DSD_SILENCE_WORD = 0x696900;

/** The frames that lie between JavaScript and the driver's thread, as 32-bit words. One side writes, one takes. */
export class LastRing {
  /** What the native callback is given. The ring must outlive the stream. */
  readonly header: BigUint64Array = new BigUint64Array(new ArrayBuffer(8 * FIELDS.length));
  readonly #channels: number;
  #words = new Int32Array(0);

  constructor({ mode, channels }: Wire) {
    this.#channels = channels;
    this.#set('channels', channels);
    this.#set('marker', FIRST_MARKERS[mode] ?? 0);
  }

  get written(): number {
    return this.#get('written');
  }

  get waiting(): number {
    return this.written - this.#get('taken');
  }

  /** How often the ring, or the device, has run dry. */
  get gaps(): number {
    return this.#get('gaps');
  }

  /** The frames that have come out of a device which holds so many. */
  heard(latencyFrames: number): number {
    const taken = this.#get('taken');
    return Math.max(0, taken - Math.max(0, latencyFrames - this.#get('padded')));
  }

  /** Both of these come before the stream starts, once the driver has said what it takes. */
  allocate(frames: number): void {
    this.#words = new Int32Array(new ArrayBuffer(4 * frames * this.#channels));
    this.#set('capacity', frames);
    this.#set('words', koffi.address(this.#words));
  }

  setSampleBytes(bytes: number): void {
    this.#set('sampleBytes', bytes);
  }

  write(words: Int32Array): void {
    const frames = words.length / this.#channels;
    if (this.waiting + frames > this.#get('capacity')) throw new RangeError('More frames than the ring has room for');
    const at = (this.written * this.#channels) % this.#words.length;
    const first = words.subarray(0, this.#words.length - at);
    this.#words.set(first, at);
    this.#words.set(words.subarray(first.length));
    this.#set('written', this.written + frames);
  }

  /** Does what drain.c does, where that was not built. */
  take(frames: number): Int32Array {
    const channels = this.#channels;
    const [taken, music] = [this.#get('taken'), Math.min(frames, this.waiting)];
    let marker = this.#get('marker');
    const words = new Int32Array(frames * channels).fill(marker && DSD_SILENCE_WORD);
    const at = (taken * channels) % this.#words.length;
    const first = this.#words.subarray(at, at + music * channels);
    words.set(first);
    words.set(this.#words.subarray(0, music * channels - first.length), first.length);
    for (let word = 0; marker && word < words.length; marker ^= 0xff)
      for (const end = word + channels; word < end; word++) words[word] = (marker << 24) | (words[word] & 0xffff00);
    this.#set('marker', marker);
    const padded = music > 0 ? 0 : this.#get('padded');
    if (music < frames && padded === 0) this.countGap();
    this.#set('padded', padded + frames - music);
    this.#set('taken', taken + music);
    return words;
  }

  /** For the side that takes. */
  countGap(): void {
    this.#set('gaps', this.gaps + 1);
  }

  #get(field: Field): number {
    return Number(Atomics.load(this.header, FIELDS.indexOf(field)));
  }

  #set(field: Field, value: number | bigint): void {
    Atomics.store(this.header, FIELDS.indexOf(field), BigInt(value));
  }
}
