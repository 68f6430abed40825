import { LastRing } from '../drain/last-ring.ts';
import { StallFader } from '../drain/stall-fader.ts';
import { settles } from '../native/settles.ts';
import type { Driver, Opened, Outlet, Progress, StreamOrder } from './protocol.ts';

export const TICK_MS = 15;
const VERIFY_MS = 100;
/** Time to notice that the ring is running dry, and to make a fade. */
const LEAST_RESERVE_SECONDS = 0.035;
const FADES_SECONDS = 0.25;

/** One stream, inside the driver host. */
export class HostedStream {
  readonly opened: Opened;
  readonly #reopen: () => Promise<Outlet>;
  readonly #ring: LastRing;
  readonly #fader: StallFader;
  readonly #reserveFrames: number;
  readonly #latencyFrames: number;
  #outlet: Outlet | undefined;
  #verifiedAt = performance.now();
  #heard = 0;
  #underruns = 0;
  #gapsSeen = 0;
  #isBrokenOff = false;

  private constructor(driver: Driver, order: StreamOrder, ring: LastRing, fader: StallFader, outlet: Outlet) {
    const framesIn = (seconds: number): number => Math.round(seconds * order.wire.rate);
    this.#reopen = () => driver.open(order, ring);
    this.#ring = ring;
    this.#fader = fader;
    this.#outlet = outlet;
    this.#latencyFrames = outlet.latencyFrames;
    this.#reserveFrames = outlet.periodFrames + framesIn(Math.max(LEAST_RESERVE_SECONDS, order.bufferSeconds / 10));
    // What the device holds comes on top, so that a slow link leaves the ring as deep as a quick one does.
    const frames = Math.max(framesIn(order.bufferSeconds), 3 * this.#reserveFrames) + outlet.latencyFrames;
    ring.allocate(frames + framesIn(FADES_SECONDS));
    this.opened = { frames, evidence: outlet.evidence };
  }

  static async open(driver: Driver, order: StreamOrder): Promise<HostedStream> {
    const ring = new LastRing(order.wire);
    const fader = new StallFader(ring, order.wire, order.fades);
    return new HostedStream(driver, order, ring, fader, await driver.open(order, ring));
  }

  write(words: Int32Array): void {
    this.#countGaps();
    this.#fader.write(words);
    this.#isBrokenOff = false;
  }

  /** The stream starts at the first tick after a write. */
  async tick(): Promise<Progress> {
    const outlet = this.#outlet;
    if (outlet && (await this.#serve(outlet)) === 'moved') {
      await this.close();
      this.#outlet = await this.#reopen();
    }
    if (this.#ring.waiting < this.#reserveFrames && !this.#isBrokenOff && this.#fader.breakOff()) {
      this.#isBrokenOff = true;
      this.#underruns++;
    }
    this.#countGaps();
    this.#heard = Math.max(this.#heard, this.#ring.heard(this.#latencyFrames));
    return { played: this.#fader.musicIn(this.#heard), underruns: this.#underruns };
  }

  async close(): Promise<void> {
    const outlet = this.#outlet;
    this.#outlet = undefined;
    await outlet?.close();
  }

  async #serve(outlet: Outlet): Promise<'moved' | undefined> {
    try {
      if (this.#ring.written > 0) outlet.serve();
      if (performance.now() - this.#verifiedAt < VERIFY_MS) return undefined;
      this.#verifiedAt = performance.now();
      outlet.verify?.();
      return outlet.hasMoved?.() ? 'moved' : undefined;
    } catch (error) {
      // When the default device is unplugged, the system takes a moment to name another.
      if (outlet.hasMoved && (await settles(() => outlet.hasMoved!()))) return 'moved';
      throw error;
    }
  }

  /** The gap that follows a fade has been counted with it. */
  #countGaps(): void {
    const { gaps } = this.#ring;
    if (!this.#isBrokenOff) this.#underruns += gaps - this.#gapsSeen;
    this.#gapsSeen = gaps;
  }
}
