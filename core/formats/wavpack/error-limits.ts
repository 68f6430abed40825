// In hybrid mode a residual is coded only to within a limit, which follows the bit rate and the recent level.
import { type Block, FLAG, PART, requiredPart } from './block.ts';
import { fromLog, logOf, wordsOf } from './logarithms.ts';

export class ErrorLimits {
  /** For each channel, for the current frame. */
  readonly limits = new Int32Array(2);
  private readonly levels = new Int32Array(2);
  private readonly rates = new Int32Array(2);
  private readonly rateSlopes = new Int32Array(2);
  private readonly followsLevel: boolean;
  private readonly balanced: boolean;

  constructor(block: Block, channels: number) {
    this.followsLevel = (block.flags & FLAG.rateFollowsLevel) !== 0;
    this.balanced = channels === 2 && (block.flags & FLAG.balancedNoise) !== 0;
    const words = wordsOf(requiredPart(block, PART.hybrid, 2 * channels));
    if (this.followsLevel) this.levels.set(words.splice(0, channels).map(fromLog));
    this.rates.set(words.splice(0, channels).map((rate) => rate << 16));
    this.rateSlopes.set(words.splice(0, channels).map(fromLog));
  }

  private logLevel(channel: number): number {
    return (this.levels[channel] + 128) >> 8;
  }

  private limitFor(channel: number, rate: number): number {
    return fromLog(this.followsLevel ? Math.max(0, this.logLevel(channel) - rate + 256) : rate);
  }

  startFrame(): void {
    let first = (this.rates[0] += this.rateSlopes[0]) >>> 16;
    let second = (this.rates[1] += this.rateSlopes[1]) >>> 16;
    if (this.balanced && this.followsLevel) {
      const lean = (this.logLevel(1) - this.logLevel(0) + second + 1) >> 1;
      const moved = Math.max(-first, Math.min(first, lean));
      second = first + moved;
      first -= moved;
    }
    this.limits[0] = this.limitFor(0, first);
    this.limits[1] = this.limitFor(1, second);
  }

  hear(channel: number, magnitude: number): void {
    this.levels[channel] += logOf(magnitude) - this.logLevel(channel);
  }
}
