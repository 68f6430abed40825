const SLICES = 1000;
/** Peaks are gathered in grains, so that the track's length need not be known beforehand. */
const GRAIN_FRAMES = 256;

export interface WaveformMeter {
  add(samples: Float64Array): void;
  finish(): { waveform: number[]; peak: number };
}

export function createWaveformMeter(channels: number): WaveformMeter {
  const grainLength = GRAIN_FRAMES * channels;
  const grains: number[] = [];
  let [grainPeak, filled] = [0, 0];
  const highest = (peaks: number[]): number => peaks.reduce((a, b) => Math.max(a, b), 0);

  return {
    add(samples) {
      for (let at = 0; at < samples.length;) {
        const end = Math.min(samples.length, at + grainLength - filled);
        let peak = grainPeak;
        for (filled += end - at; at < end; at++) if (Math.abs(samples[at]) > peak) peak = Math.abs(samples[at]);
        grainPeak = peak;
        if (filled < grainLength) return;
        grains.push(grainPeak);
        [grainPeak, filled] = [0, 0];
      }
    },
    finish() {
      if (filled > 0) grains.push(grainPeak);
      const length = Math.min(SLICES, grains.length);
      const edge = (slice: number): number => Math.floor((slice * grains.length) / length);
      const peaks = Array.from({ length }, (_, slice) => highest(grains.slice(edge(slice), edge(slice + 1))));
      return { waveform: peaks.map((peak) => Number(Math.min(1, peak).toFixed(4))), peak: highest(peaks) };
    },
  };
}
