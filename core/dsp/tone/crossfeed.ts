/** Bauer's stereophonic-to-binaural crossfeed (bs2b): each ear also hears the other side's bass, later and quieter. */
import type { CrossfeedKind } from '../effects.ts';

export const CROSSFEED_SETTINGS: Record<CrossfeedKind, { name: string; cutHz: number; feedDb: number }> = {
  default: { name: 'Bauer', cutHz: 700, feedDb: 4.5 },
  cmoy: { name: 'Chu Moy', cutHz: 700, feedDb: 6 },
  meier: { name: 'Jan Meier', cutHz: 650, feedDb: 9.5 },
};

/** A state that decays further reaches the denormal numbers, which are very slow on some processors. */
const NEGLIGIBLE = 1e-40;

/** An ear gets its own side less `dip` of that side's bass, and `feed` of the other side's. */
function design(kind: CrossfeedKind): { feed: number; feedHz: number; dip: number; dipHz: number; scale: number } {
  const { cutHz, feedDb } = CROSSFEED_SETTINGS[kind];
  const feed = 10 ** ((-3 - (5 * feedDb) / 6) / 20);
  const dip = 1 - 10 ** ((feedDb / 6 - 3) / 20);
  const dipHz = cutHz * 2 ** ((20 * Math.log10(feed / dip)) / 12);
  return { feed, feedHz: cutHz, dip, dipHz, scale: 1 / (1 - dip + feed) };
}

/** The power that an ear gets, from two sides of equal level of which the share `common` is the same sound. */
export function crossfeedPower(kind: CrossfeedKind, hertz: number, common: number): number {
  const { feed, feedHz, dip, dipHz, scale } = design(kind);
  const lowPass = (gain: number, ratio: number): number[] => [
    gain / (1 + ratio ** 2),
    (-gain * ratio) / (1 + ratio ** 2),
  ];
  const [[dipRe, dipIm], [feedRe, feedIm]] = [lowPass(dip, hertz / dipHz), lowPass(feed, hertz / feedHz)];
  const together = (1 - dipRe + feedRe) ** 2 + (feedIm - dipIm) ** 2;
  const apart = (1 - dipRe) ** 2 + dipIm ** 2 + feedRe ** 2 + feedIm ** 2;
  return scale ** 2 * (common * together + (1 - common) * apart);
}

/** Works in place on the first two channels. */
export class Crossfeed {
  readonly #kind: CrossfeedKind;
  readonly #channels: number;
  readonly #rate: number;
  #states: number[];

  constructor(kind: CrossfeedKind, channels: number, rate: number, predecessor?: Crossfeed) {
    this.#kind = kind;
    this.#channels = channels;
    this.#rate = rate;
    this.#states = predecessor ? predecessor.#states : [0, 0, 0, 0];
  }

  filter(samples: Float64Array): void {
    const { feed, feedHz, dip, dipHz, scale } = design(this.#kind);
    const [feedStep, dipStep] = [feedHz, dipHz].map((hertz) => -Math.expm1((-2 * Math.PI * hertz) / this.#rate));
    let [leftDip, rightDip, leftFeed, rightFeed] = this.#states;
    for (let at = 0, step = this.#channels; at < samples.length; at += step) {
      const left = samples[at];
      const right = samples[at + 1];
      leftDip += dipStep * (left - leftDip);
      rightDip += dipStep * (right - rightDip);
      leftFeed += feedStep * (left - leftFeed);
      rightFeed += feedStep * (right - rightFeed);
      samples[at] = scale * (left - dip * leftDip + feed * rightFeed);
      samples[at + 1] = scale * (right - dip * rightDip + feed * leftFeed);
    }
    this.#states = [leftDip, rightDip, leftFeed, rightFeed].map((state) =>
      Number.isFinite(state) && Math.abs(state) > NEGLIGIBLE ? state : 0,
    );
  }
}
