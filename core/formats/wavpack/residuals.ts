// Each residual is coded as a band, found among three running medians, a place within that band, and a sign.
import { Bits } from './bits.ts';
import { type Block, FLAG, PART, requiredPart } from './block.ts';
import { ErrorLimits } from './error-limits.ts';
import { fromLog, wordsOf } from './logarithms.ts';

const MEDIANS = 3;
/** Each band's code also tells whether the next band is the lowest. */
const [UNKNOWN, LOWEST, HIGHER] = [0, 1, 2];

class ResidualReader {
  /** What the correction file adds to the latest residual. */
  correction = 0;
  private readonly bits: Bits;
  private readonly correctionBits?: Bits;
  private readonly hybrid?: ErrorLimits;
  private readonly medians = new Int32Array(2 * MEDIANS);
  private nextBand = UNKNOWN;
  private zerosLeft = 0;

  constructor(block: Block, channels: number) {
    const corrections = block.parts.get(PART.corrections);
    this.bits = new Bits(requiredPart(block, PART.residuals, 1));
    this.correctionBits = corrections && new Bits(corrections);
    this.hybrid = block.flags & FLAG.hybrid ? new ErrorLimits(block, channels) : undefined;
    const logs = wordsOf(requiredPart(block, PART.medians, 2 * MEDIANS * channels));
    this.medians.set(logs.slice(0, MEDIANS * channels).map(fromLog));
  }

  /** Near silence, runs of zeros are given by their length. A residual follows each run at once. */
  private inZeroRun(): boolean {
    if (this.nextBand !== UNKNOWN || (this.medians[0] | this.medians[MEDIANS]) >>> 1 !== 0) return false;
    if (this.zerosLeft > 0) return --this.zerosLeft > 0;
    this.zerosLeft = this.bits.readWide();
    if (this.zerosLeft > 0) this.medians.fill(0);
    return this.zerosLeft > 0;
  }

  private readBand(): number {
    if (this.nextBand === LOWEST) {
      this.nextBand = UNKNOWN;
      return 0;
    }
    const code = this.bits.readUnary();
    const band = (code >> 1) + (this.nextBand === HIGHER ? 1 : 0);
    this.nextBand = code & 1 ? HIGHER : LOWEST;
    return band;
  }

  read(channel: number): number {
    const { bits, hybrid, medians } = this;
    this.correction = 0;
    if (this.inZeroRun()) {
      hybrid?.hear(channel, 0);
      return 0;
    }
    const band = this.readBand();
    if (channel === 0) hybrid?.startFrame();

    // A median that the residual passes rises by five steps, and the one that it stops under falls by two.
    let low = 0;
    let width = 0;
    for (let level = 0; level <= band && level < MEDIANS; level++) {
      const median = medians[channel * MEDIANS + level];
      const pace = 7 - level;
      width = (median >>> 4) + 1;
      if (band > level) low += level === MEDIANS - 1 ? Math.imul(width, band - level) : width;
      const change = band > level ? 5 * ((median >>> pace) + 1) : -2 * ((median + (1 << pace) - 2) >>> pace);
      medians[channel * MEDIANS + level] = median + change;
    }
    low &= 0x7fff_ffff;

    const limit = hybrid ? hybrid.limits[channel] : 0;
    let magnitude: number;
    if (limit <= 0) magnitude = low + bits.readUpTo(width - 1);
    else {
      while (width - 1 > limit) {
        const lowerHalf = width >> 1;
        const upper = bits.read(1);
        low += upper * lowerHalf;
        width = upper ? width - lowerHalf : lowerHalf;
      }
      magnitude = low + (width >> 1);
      if (this.correctionBits) this.correction = low + this.correctionBits.readUpTo(width - 1) - magnitude;
    }
    hybrid?.hear(channel, magnitude);
    const sign = -bits.read(1);
    this.correction = (this.correction ^ sign) - sign;
    return magnitude ^ sign;
  }
}

/** Fills `residuals`, and `corrections` where there is a correction file. Both are interleaved. */
export function readResiduals(block: Block, channels: number, residuals: Int32Array, corrections?: Int32Array): void {
  const reader = new ResidualReader(block, channels);
  for (let at = 0; at < residuals.length; at++) {
    residuals[at] = reader.read(at & (channels - 1));
    if (corrections) corrections[at] = reader.correction;
  }
}
