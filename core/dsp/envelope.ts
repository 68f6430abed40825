import { type AudioFormat, joinSamples, type Samples, silence } from '../audio.ts';
import { createCrossfade, shortestCrossfade } from './crossfade.ts';
import type { Stage } from './stage.ts';

export interface EnvelopeShape {
  totalFrames: number;
  fadeInFrames: number;
  fadeOutFrames: number;
}

/** A crossfade with silence over `frames` from `start`. */
function createFade(format: AudioFormat, direction: 'in' | 'out', start: number, frames: number): Stage {
  const { channels } = format;
  const crossfade = createCrossfade(format, frames);
  let position = 0;
  return {
    process(input) {
      const from = Math.max(0, start - position) * channels;
      const to = direction === 'in' ? Math.max(0, frames - position) * channels : Infinity;
      const fading = input.subarray(from, to);
      position += input.length / channels;
      if (fading.length === 0) return input;
      const quiet = silence(format, fading.length / channels);
      const faded = direction === 'in' ? crossfade.process(quiet, fading) : crossfade.process(fading, quiet);
      return joinSamples([input.subarray(0, from), faded, input.subarray(to)]);
    },
    flush: () => crossfade.flush(),
  };
}

/**
 * Fades the start and the end of a signal, and leaves the rest bit for bit. Fades that overlap multiply. A DSD fade
 * that is too short for its splices is made just long enough.
 */
export function createEnvelope(
  format: AudioFormat,
  { totalFrames, fadeInFrames, fadeOutFrames }: EnvelopeShape,
): Stage {
  const [rise, fall] = [fadeInFrames, fadeOutFrames].map((frames) =>
    frames > 0 ? Math.min(totalFrames, Math.max(Math.round(frames), shortestCrossfade(format))) : 0,
  );
  const fades: Stage[] = [];
  if (rise > 0) fades.push(createFade(format, 'in', 0, rise));
  if (fall > 0) fades.push(createFade(format, 'out', totalFrames - fall, fall));
  return {
    process: (input) => fades.reduce((signal, fade) => fade.process(signal), input),
    flush: () =>
      fades.reduce<Samples>((held, fade) => joinSamples([fade.process(held), fade.flush()]), silence(format, 0)),
  };
}
