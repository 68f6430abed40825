/**
 * The share of a change that is made at `progress`, from 0 to 1. Slope and curvature are zero at both ends: with a
 * raised cosine, the jump in curvature alone is a click at -100 dB.
 */
export function ramp(progress: number): number {
  if (progress <= 0) return 0;
  if (progress >= 1) return 1;
  return progress * progress * progress * (10 + progress * (6 * progress - 15));
}

/** Moves `samples` towards `target`, or towards silence, in place. They begin at frame `first` of a ramp of `length`. */
export function blend(
  samples: Float64Array,
  target: Float64Array | undefined,
  channels: number,
  first: number,
  length: number,
): Float64Array {
  for (let at = 0, frame = first; at < samples.length;) {
    const share = ramp(++frame / length);
    for (const end = at + channels; at < end; at++) {
      samples[at] = (1 - share) * samples[at] + (target ? share * target[at] : 0);
    }
  }
  return samples;
}

/** The gains of the old sound and the new, whose squares add up to 1. */
export function equalPowerGains(progress: number): [falling: number, rising: number] {
  const share = ramp(progress);
  return [Math.sin((Math.PI / 2) * (1 - share)), Math.sin((Math.PI / 2) * share)];
}

/** As `blend`, but two sounds that have nothing in common keep their loudness on the way. */
export function blendAtEqualPower(
  samples: Float64Array,
  target: Float64Array,
  channels: number,
  first: number,
  length: number,
): Float64Array {
  for (let at = 0, frame = first; at < samples.length;) {
    const gains = equalPowerGains(++frame / length);
    for (const end = at + channels; at < end; at++) samples[at] = gains[0] * samples[at] + gains[1] * target[at];
  }
  return samples;
}
