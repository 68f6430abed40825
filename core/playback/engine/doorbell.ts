/** Lets a thread sleep outside its event loop, and still hear at once that a message has been posted to it. */
export class Doorbell {
  readonly memory: SharedArrayBuffer;
  readonly #rung: Int32Array;

  constructor(memory: SharedArrayBuffer = new SharedArrayBuffer(4)) {
    this.memory = memory;
    this.#rung = new Int32Array(memory);
  }

  ring(): void {
    Atomics.store(this.#rung, 0, 1);
    Atomics.notify(this.#rung, 0);
  }

  /** Blocks for at most this long. True if the bell has been rung, which ends the sleep or forestalls it. */
  sleep(milliseconds: number): boolean {
    if (Atomics.wait(this.#rung, 0, 0, milliseconds) === 'timed-out') return false;
    return Atomics.exchange(this.#rung, 0, 0) === 1;
  }
}
