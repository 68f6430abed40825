import type { Ring, RingRecord } from '../ring.ts';

const NOTHING = new Uint8Array(0);

/** Writes records in order, and keeps those that cannot go in yet: a filter's tail may be more than the ring holds. */
export class RingOutlet {
  readonly #ring: Ring;
  #waiting: RingRecord[] = [];

  constructor(ring: Ring) {
    this.#ring = ring;
  }

  get hasRoom(): boolean {
    return this.#ring.usedBytes < this.#ring.fillBytes;
  }

  get behind(): boolean {
    return this.#waiting.length > 0;
  }

  /** A record that is `withheld` waits for the next `drain`. */
  write(given: Pick<RingRecord, 'kind' | 'token'> & Partial<RingRecord>, withheld = false): void {
    const record = { seconds: 0, untouched: false, bytes: NOTHING, ...given };
    if (withheld || this.behind || !this.hasRoom)
      this.#waiting.push({ ...record, bytes: new Uint8Array(record.bytes) });
    else this.#ring.write(record);
  }

  /** Says whether any record is still waiting. */
  drain(): boolean {
    while (this.behind && this.hasRoom) this.#ring.write(this.#waiting.shift()!);
    return this.behind;
  }

  drop(tokens: number[]): void {
    this.#waiting = this.#waiting.filter(({ token }) => !tokens.includes(token));
  }
}
