// What a listener's actions do to a stream, put together from the stages as the engine does it.
import { framesPerSecond, joinSamples, silence } from '../../core/audio.ts';
import { createCrossfade } from '../../core/dsp/crossfade.ts';
import { fadeContextFrames, fadeIn, fadeOut } from '../../core/dsp/fades.ts';
import { createProcessor } from '../../core/dsp/processor.ts';
import { clickDb } from './click.ts';

export const dsdFormat = (multiple = 64, channels = 2, family = 44100) => ({
  kind: 'dsd',
  rate: multiple * family,
  channels,
});
export const framesIn = (format, seconds) => Math.round(seconds * framesPerSecond(format));
export const volume = (gainDb) => ({ gainDb, bands: [] });

export function framesOf(samples, { channels }, from, to = Infinity) {
  return samples.subarray(Math.max(0, from) * channels, to * channels);
}

/**
 * `music` stops at frame `from` and starts again at `to`, with 10 ms of silence between. `spare` is how much of the
 * music that is not played each fade may see. With `faded: false` the cuts are hard.
 */
export function interrupted(format, music, from, to, { spare = Infinity, faded = true } = {}) {
  const context = fadeContextFrames(format);
  const unplayed = Math.min(spare, context);
  const [before, after] = [framesOf(music, format, from - context, from), framesOf(music, format, to, to + context)];
  const gap = silence(format, framesIn(format, 0.01));
  if (!faded) return joinSamples([before, gap, after]);
  const falling = fadeOut(format, before, framesOf(music, format, from, from + unplayed));
  const rising = fadeIn(format, framesOf(music, format, to - unplayed, to), after);
  return joinSamples([before, falling, gap, rising, after]);
}

/** `music` through a processor that starts untouched. `changes` lists `[frame, effects]` in order. */
export function withChanges(format, music, changes, blockFrames = 4096) {
  const processor = createProcessor(format, volume(0));
  const blocks = [];
  let at = 0;
  for (const [until, effects] of [...changes, [music.length / format.channels]]) {
    for (; at < until; at = Math.min(until, at + blockFrames)) {
      blocks.push(processor.process(framesOf(music, format, at, Math.min(until, at + blockFrames))).slice());
    }
    if (effects) processor.set(effects);
  }
  return joinSamples([...blocks, processor.flush()]);
}

/** `outgoing` up to `start`, a crossfade of `frames`, and the rest of `incoming`. Both count frames alike. */
export function crossfaded(format, outgoing, incoming, start, frames, blockFrames = 4096) {
  const crossfade = createCrossfade(format, frames);
  const blocks = [framesOf(outgoing, format, 0, start)];
  for (let at = start; at < start + frames; at += blockFrames) {
    const end = Math.min(start + frames, at + blockFrames);
    blocks.push(crossfade.process(framesOf(outgoing, format, at, end), framesOf(incoming, format, at, end)).slice());
  }
  return joinSamples([...blocks, crossfade.flush(), framesOf(incoming, format, start + frames)]);
}

/** The first frame at which two streams differ, and the frame after the last. */
export function changedSpan({ channels }, output, input) {
  const differs = (value, at) => value !== input[at];
  return [Math.floor(output.findIndex(differs) / channels), Math.floor(output.findLastIndex(differs) / channels) + 1];
}

/** A crossfade from a recording to itself leaves its bits and lands on them again, and should change nothing else. */
export function spliceErrorDb(format, music, start) {
  const excerpt = framesOf(music, format, start, start + framesIn(format, 0.04));
  const spliced = crossfaded(format, excerpt, excerpt, framesIn(format, 0.009), framesIn(format, 0.022));
  return clickDb(spliced, format, excerpt);
}
