// DSD for measuring filters, where a modulator's own noise would hide what is to be measured.

/**
 * Square waves need no modulator: each period is half ones, then half zeros, and its spectrum is known exactly.
 * An even period has only odd harmonics.
 */
export function squareDsd(frames, periodBits, channels = 1) {
  const dsd = new Uint8Array(frames * channels);
  for (let frame = 0; frame < frames; frame++) {
    let byte = 0;
    for (let bit = 8 * frame; bit < 8 * frame + 8; bit++)
      byte = (byte << 1) | (bit % periodBits < periodBits / 2 ? 1 : 0);
    dsd.fill(byte, frame * channels, (frame + 1) * channels);
  }
  return dsd;
}

export function squareAmplitude(periodBits, harmonic = 1) {
  const angle = (Math.PI * harmonic) / periodBits;
  return Math.abs((4 * Math.sin(angle * Math.ceil(periodBits / 2))) / (periodBits * Math.sin(angle)));
}

/** The lines of a square wave of even period below `topHz`, as `{ hertz, amplitude, phase }` of sines. */
export function squareLines(rate, periodBits, topHz) {
  const lines = [];
  for (let harmonic = 1; (harmonic * rate) / periodBits < topHz; harmonic += 2) {
    const phase = (Math.PI * harmonic) / periodBits;
    lines.push({ hertz: (harmonic * rate) / periodBits, amplitude: squareAmplitude(periodBits, harmonic), phase });
  }
  return lines;
}
