import { type AudioFormat, DSD_SILENCE, joinSamples, type PcmFormat, type Samples, silence } from '../audio.ts';
import { DopSender } from '../dsp/dop.ts';
import { createQuantiser, type Quantiser } from '../dsp/quantiser.ts';
import { createStereoDopPacker } from '../dsp/stereo-dop.ts';
import { mostPacketBytes, type Packet, type PlainPacker } from '../formats/write/types.ts';
import { release } from '../memory.ts';
import type { Part } from './joined-reader.ts';
import { needsOrder, type Plan, renderedFormat } from './plan.ts';
import { Signal } from './signal.ts';
import { WRITERS } from './writers.ts';

/** A plan, and the tracks that it takes as one signal. */
export interface Run {
  plan: Plan;
  parts: Part[];
}

/** Frames count from the start of the run, but `fileFrame` from the start of the file that they go into. */
export type Job =
  | { kind: 'render'; start: number; frames: number }
  | { kind: 'render-and-pack'; start: number; frames: number; fileFrame: number }
  | { kind: 'pack'; samples: Samples; fileFrame: number };

export interface JobResult {
  /** Fewer than were asked for only where the signal ends. */
  frames: number;
  samples?: Samples;
  packet?: Packet;
  /** A buffer that a later job may fill, once this result has been used. */
  room?: ArrayBuffer;
  clipped: number;
  warnings: string[];
}

type Made = Pick<JobResult, 'frames' | 'samples' | 'packet' | 'room'>;

function roomFor(bytes: number, room?: ArrayBuffer): ArrayBuffer {
  return room && room.byteLength >= bytes ? room : (Buffer.allocUnsafeSlow(bytes).buffer as ArrayBuffer);
}

function hasPlainBytes(format: AudioFormat): format is PcmFormat {
  return format.kind === 'pcm' && format.bits > 8 && format.bits % 8 === 0;
}

function amplify(samples: Samples, gain: number): void {
  if (gain !== 1) for (let i = 0; i < samples.length; i++) samples[i] *= gain;
}

/** The part of a conversion that can start anywhere: reading, change of rate, gain, plain dither and packing. */
export class Renderer {
  readonly #plan: Plan;
  readonly #signal: Signal;
  /** DSD that stays as it is gets its gain later, from the stage that remodulates it. */
  readonly #gain: number;
  readonly #quantiser: Quantiser | undefined;
  #packer: ((samples: Samples, firstFrame: number) => Packet) | undefined;
  #plainPacker: PlainPacker | undefined;

  constructor(plan: Plan) {
    const { to, floatRate, gainDb, dither } = plan;
    this.#plan = plan;
    this.#signal = new Signal(plan);
    this.#gain = floatRate === undefined ? 1 : 10 ** (gainDb / 20);
    if (floatRate !== undefined && to.kind === 'pcm' && !needsOrder(plan))
      this.#quantiser = createQuantiser(to, dither, this.#gain);
  }

  open(parts: Part[]): void {
    this.#signal.open(parts);
  }

  /** One job at a time. A job that starts where the last one ended needs no seek. */
  async run(job: Job, room?: ArrayBuffer): Promise<JobResult> {
    const clippedBefore = this.#quantiser?.clipped ?? 0;
    const made = await this.#make(job, room);
    return { ...made, clipped: (this.#quantiser?.clipped ?? 0) - clippedBefore, warnings: this.#signal.takeWarnings() };
  }

  close(): Promise<void> {
    return this.#signal.close();
  }

  async #make(job: Job, room?: ArrayBuffer): Promise<Made> {
    const { to } = this.#plan;
    if (job.kind === 'pack') {
      const made = { frames: job.samples.length / to.channels, packet: this.#pack(job.samples, job.fileFrame), room };
      release(job.samples);
      return made;
    }
    if (job.kind === 'render') return this.#render(job.start, job.frames, room);
    if (this.#quantiser && hasPlainBytes(to)) return this.#renderPlain(job, to, this.#quantiser, room);
    const { samples, ...rest } = await this.#render(job.start, job.frames, room, this.#quantiser);
    return { ...rest, packet: this.#pack(samples!, job.fileFrame) };
  }

  async #render(start: number, frames: number, spare?: ArrayBuffer, quantiser?: Quantiser): Promise<Made> {
    const { channels } = this.#plan.to;
    const nothing = silence(quantiser ? this.#plan.to : renderedFormat(this.#plan), 0);
    const room = roomFor(frames * channels * nothing.BYTES_PER_ELEMENT, spare);
    const all = new (nothing.constructor as Float64ArrayConstructor)(room, 0, frames * channels);
    quantiser?.startAt(start);
    const made = await this.#signal.read(start, frames, (block, at) =>
      all.set(quantiser ? quantiser.process(block as Float64Array) : block, at),
    );
    const samples = all.subarray(0, made * channels);
    if (!quantiser) amplify(samples, this.#gain);
    return { frames: made, samples, room };
  }

  /** The usual case, in which samples go from the quantiser to the file's own bytes with no stop between. */
  async #renderPlain(
    { start, frames, fileFrame }: Extract<Job, { kind: 'render-and-pack' }>,
    format: PcmFormat,
    quantiser: Quantiser,
    spare?: ArrayBuffer,
  ): Promise<Made> {
    const width = format.bits / 8;
    const plainBytes = frames * format.channels * width;
    const room = roomFor(this.#plainRoomBytes(plainBytes, frames), spare);
    const bytes = new Uint8Array(room);
    quantiser.startAt(start);
    const made = await this.#signal.read(start, frames, (block, at) =>
      bytes.set(quantiser.pack(block as Float64Array), at * width),
    );
    const plain = bytes.subarray(0, made * format.channels * width);
    return { frames: made, packet: this.#packPlain(plain, fileFrame, bytes.subarray(plainBytes)), room };
  }

  #pack(samples: Samples, fileFrame: number): Packet {
    const { to, stored } = this.#plan;
    if (to.kind === stored.kind) return this.#packStored(samples, fileFrame);
    const filler = new Uint8Array(samples.length % (2 * to.channels)).fill(DSD_SILENCE);
    const dsd = (filler.length > 0 ? joinSamples([samples, filler]) : samples) as Uint8Array;
    // Every packet starts on an even frame of DoP, so each can start its markers afresh.
    if (to.channels !== 2 || !hasPlainBytes(stored))
      return this.#packStored(new DopSender(to.channels).pack(dsd), fileFrame / 2);
    const width = stored.bits / 8;
    const plainBytes = (dsd.length / 2) * width;
    const bytes = new Uint8Array(roomFor(this.#plainRoomBytes(plainBytes, dsd.length / 4)));
    const plain = createStereoDopPacker(width)(dsd, bytes.subarray(0, plainBytes));
    return this.#packPlain(plain, fileFrame / 2, bytes.subarray(plainBytes));
  }

  #packStored(samples: Samples, fileFrame: number): Packet {
    const { stored, container } = this.#plan;
    return (this.#packer ??= WRITERS[container].createPacker(stored))(samples, fileFrame);
  }

  #packPlain(plain: Uint8Array, fileFrame: number, spare: Uint8Array): Packet {
    const { stored, container } = this.#plan;
    return (this.#plainPacker ??= WRITERS[container].createPlainPacker!(stored as PcmFormat))(plain, fileFrame, spare);
  }

  /** For plain samples, and after them what the container makes of them. */
  #plainRoomBytes(plainBytes: number, frames: number): number {
    return plainBytes + (this.#plan.container === 'flac' ? mostPacketBytes(plainBytes, frames) : 0);
  }
}
