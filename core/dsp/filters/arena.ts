const PAGE_BYTES = 65536;
const CACHE_LINE = 64;

/** Lays out the memory of a kernel that has no data of its own: fixed regions first, then one that can grow. */
export class Arena {
  readonly #memory: WebAssembly.Memory;
  #end = 0;

  constructor(memory: WebAssembly.Memory) {
    this.#memory = memory;
  }

  /** The address of the free space, which is made at least this large. Growth keeps contents but voids older views. */
  spare(bytes: number): number {
    const lacking = this.#end + bytes - this.#memory.buffer.byteLength;
    if (lacking > 0) this.#memory.grow(Math.ceil(lacking / PAGE_BYTES));
    return this.#end;
  }

  reserve(bytes: number): number {
    const address = this.spare(bytes);
    this.#end += Math.ceil(bytes / CACHE_LINE) * CACHE_LINE;
    return address;
  }

  place(values: Float64Array): number {
    const address = this.reserve(values.byteLength);
    this.doubles(address, values.length).set(values);
    return address;
  }

  copy(from: number, to: number, bytes: number): void {
    new Uint8Array(this.#memory.buffer).copyWithin(to, from, from + bytes);
  }

  doubles(address: number, length: number): Float64Array {
    return new Float64Array(this.#memory.buffer, address, length);
  }

  integers(address: number, length: number): Int32Array {
    return new Int32Array(this.#memory.buffer, address, length);
  }

  bytes(address: number, length: number): Uint8Array {
    return new Uint8Array(this.#memory.buffer, address, length);
  }
}
