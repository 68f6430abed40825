import type { Speaker } from '../../audio.ts';
import { loadKernel } from '../../dsp/load-kernel.ts';
import { speakersOfMask } from '../pcm-format.ts';
import type { Element } from './config.ts';
import { bandTables, huffmanTables, windowTables } from './tables.ts';

interface Kernel {
  reserveInput(length: number): number;
  startInput(length: number): void;
  outputAddress(): number;
  huffmanAddress(): number;
  windowsAddress(): number;
  bandsAddress(): number;
  addElement(name: number, width: number, first: number, second: number): void;
  reset(): void;
  decodePacket(packet: number, place: number): number;
}

export const PACKET_FRAMES = 1024;
/** The standard allows 768 bytes a channel. Padding and other data may add to that. */
export const MOST_PACKET_BYTES = 16384;
const ANY_TAG = 255;
const OUTCOMES = ['sound', 'damaged', 'band-replication', 'other-channels'] as const;

export type Outcome = (typeof OUTCOMES)[number];

let tables: { huffman: Int32Array; windows: Float32Array } | undefined;

/** In WAV's order, which is that of the output. */
export function speakersOfElements(elements: Element[]): Speaker[] {
  return speakersOfMask(-1).filter((speaker) => elements.some(({ speakers }) => speakers.includes(speaker)));
}

export class AacDecoder {
  readonly #kernel = loadKernel<Kernel>('aac');
  readonly #channels: number;
  readonly #input: Uint8Array;

  constructor(rateIndex: number, elements: Element[]) {
    const kernel = this.#kernel;
    const inputAddress = kernel.reserveInput(MOST_PACKET_BYTES);
    const { buffer } = kernel.memory;
    this.#input = new Uint8Array(buffer, inputAddress, MOST_PACKET_BYTES);
    tables ??= { huffman: huffmanTables(), windows: windowTables() };
    new Int32Array(buffer, kernel.huffmanAddress()).set(tables.huffman);
    new Float32Array(buffer, kernel.windowsAddress()).set(tables.windows);
    new Uint16Array(buffer, kernel.bandsAddress()).set(bandTables(rateIndex));
    const order = speakersOfElements(elements);
    this.#channels = order.length;
    for (const { name = ANY_TAG, speakers } of elements)
      kernel.addElement(name, speakers.length, order.indexOf(speakers[0]), order.indexOf(speakers.at(-1)!));
  }

  /** Forgets the packet before, whose sound would overlap the next. */
  reset(): void {
    this.#kernel.reset();
  }

  /** Decodes the stream's packet `number` into stretch `place` of the output, of which there are 32. */
  decode(packet: Uint8Array, number: number, place: number): Outcome {
    this.#input.set(packet);
    this.#kernel.startInput(packet.length);
    return OUTCOMES[this.#kernel.decodePacket(number, place)];
  }

  /** A view of the first stretches. */
  output(places: number): Float64Array {
    const kernel = this.#kernel;
    return new Float64Array(kernel.memory.buffer, kernel.outputAddress(), places * PACKET_FRAMES * this.#channels);
  }
}
