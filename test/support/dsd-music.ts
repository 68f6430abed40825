import { seededRandom } from './random.ts';

// A fifth-order noise shaper: every zero at DC, and poles for a gain of 1.5 out of band.
const ZEROS = [-5, 10, -10, 5, -1];
const POLES = [[-0.7778], [-1.6132, 0.665], [-1.7962, 0.8549]]
  .reduce((product, factor) => multiply(product, [1, ...factor]), [1])
  .slice(1);

function multiply(a, b) {
  return Array.from({ length: a.length + b.length - 1 }, (_, power) =>
    a.reduce((sum, value, index) => sum + value * (b[power - index] ?? 0), 0),
  );
}

/** Interleaved DSD of a chord over soft noise, different on each channel. It compresses as recordings do. */
export function dsdMusic(frames, { channels = 2, rate = 2822400, seed = 1 } = {}) {
  const random = seededRandom(seed);
  const dsd = new Uint8Array(frames * channels);
  for (let channel = 0; channel < channels; channel++) {
    const steps = [110, 440, 2500].map((hz) => (2 * Math.PI * 8 * hz * (1 + random())) / rate);
    const state = new Float64Array(6);
    let [level, noise] = [0, 0];
    for (let frame = 0; frame < frames; frame++) {
      noise += (random() - 0.5 - noise) / 64;
      const target =
        0.1 * (Math.sin(frame * steps[0]) + Math.sin(frame * steps[1]) + 0.3 * Math.sin(frame * steps[2]) + noise);
      const slope = (target - level) / 8;
      let byte = 0;
      for (let bit = 0; bit < 8; bit++) {
        level += slope;
        const shaped = state[0];
        const output = level + shaped >= 0 ? 1 : -1;
        const error = output - level - shaped;
        for (let tap = 0; tap < 5; tap++)
          state[tap] = state[tap + 1] + ZEROS[tap] * error - POLES[tap] * (shaped + error);
        byte = (byte << 1) | (output > 0 ? 1 : 0);
      }
      dsd[frame * channels + channel] = byte;
    }
  }
  return dsd;
}
