import { loadKernel } from '../dsp/load-kernel.ts';

interface Workspace {
  reserveInput(length: number): number;
  startInput(length: number): void;
  outputAddress(): number;
}

/** The FLAC or the ALAC kernel. Neither keeps anything between frames, so one instance serves a whole thread. */
export class LosslessKernel<Exports> {
  readonly #name: string;
  #instance?: Exports & Workspace & { memory: WebAssembly.Memory };

  constructor(name: string) {
    this.#name = name;
  }

  get #exports(): Exports & Workspace & { memory: WebAssembly.Memory } {
    return (this.#instance ??= loadKernel<Exports & Workspace>(this.#name));
  }

  /** Loads one frame, and gives the functions that decode it. */
  withInput(bytes: Uint8Array): Exports {
    const address = this.#exports.reserveInput(bytes.length);
    new Uint8Array(this.#exports.memory.buffer).set(bytes, address);
    this.#exports.startInput(bytes.length);
    return this.#exports;
  }

  /** A view, valid until the next frame is decoded. */
  output(samples: number): Int32Array {
    return new Int32Array(this.#exports.memory.buffer, this.#exports.outputAddress(), samples);
  }
}
