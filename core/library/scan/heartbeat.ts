const LONGEST_PATH_BYTES = 32_768;

/** Shared memory in which a reading thread shows which path it is at, since one that hangs cannot say so afterwards. */
export class Heartbeat {
  readonly memory: SharedArrayBuffer;
  readonly #counters: Int32Array;
  readonly #path: Buffer;

  constructor(memory = new SharedArrayBuffer(8 + LONGEST_PATH_BYTES)) {
    this.memory = memory;
    this.#counters = new Int32Array(memory, 0, 2);
    this.#path = Buffer.from(memory, 8);
  }

  beat(path: string): void {
    this.#counters[1] = this.#path.write(path);
    Atomics.add(this.#counters, 0, 1);
  }

  get beats(): number {
    return Atomics.load(this.#counters, 0);
  }

  get path(): string {
    return this.#path.toString('utf8', 0, this.#counters[1]);
  }
}
