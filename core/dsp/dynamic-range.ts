/** The DR figure of the Pleasurize Music Foundation's meter: how far the peaks stand above the loudest fifth of a track. */
export interface DynamicRangeMeter {
  add(samples: Float64Array): void;
  /** In dB, not yet rounded. Null for silence. */
  finish(): number | null;
}

/** Three seconds, as the first meter counted them at 44.1 kHz. */
const BLOCK_SECONDS = 132_480 / 44_100;
const LOUDEST_SHARE = 0.2;

interface Block {
  /** Twice the mean square, so that a sine's is the square of its peak. */
  power: number;
  peak: number;
}

function rangeOf(blocks: Block[]): number | null {
  const powers = blocks
    .map(({ power }) => power)
    .sort((a, b) => b - a)
    .slice(0, Math.max(1, Math.floor(blocks.length * LOUDEST_SHARE)));
  const power = powers.reduce((sum, one) => sum + one, 0) / powers.length;
  if (!(power > 0)) return null;
  const [highest, second = 0] = blocks.map(({ peak }) => peak).sort((a, b) => b - a);
  // The second highest peak passes over one click, but in a short track it may lie in a quiet block.
  const peak = second ** 2 >= 0.9 * power ? second : highest;
  return Math.max(0, 10 * Math.log10(peak ** 2 / power));
}

export function createDynamicRangeMeter(rate: number, channels: number): DynamicRangeMeter {
  const blockFrames = Math.floor(rate * BLOCK_SECONDS);
  const blocks = Array.from({ length: channels }, (): Block[] => []);
  const [squares, peaks] = [new Float64Array(channels), new Float64Array(channels)];
  let filled = 0;

  function endBlock(): void {
    for (const [channel, list] of blocks.entries())
      list.push({ power: (2 * squares[channel]) / filled, peak: peaks[channel] });
    squares.fill(0);
    peaks.fill(0);
    filled = 0;
  }

  return {
    add(samples) {
      for (let start = 0; start < samples.length;) {
        const end = Math.min(samples.length, start + (blockFrames - filled) * channels);
        for (let channel = 0; channel < channels; channel++) {
          let [sum, peak] = [squares[channel], peaks[channel]];
          for (let at = start + channel; at < end; at += channels) {
            sum += samples[at] * samples[at];
            if (Math.abs(samples[at]) > peak) peak = Math.abs(samples[at]);
          }
          [squares[channel], peaks[channel]] = [sum, peak];
        }
        filled += (end - start) / channels;
        start = end;
        if (filled === blockFrames) endBlock();
      }
    },
    // A silent channel, such as the unused centre of a surround disc, has no range to count.
    finish() {
      if (filled > 0) endBlock();
      const ranges = blocks.flatMap((list) => rangeOf(list) ?? []);
      return ranges.length > 0 ? ranges.reduce((sum, one) => sum + one) / ranges.length : null;
    },
  };
}
