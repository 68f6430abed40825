import { type AudioFormat, type DsdFormat, framesPerSecond, joinSamples, type Samples } from '../audio.ts';
import { predictFrames } from './filters/prediction.ts';
import { createFloatBridge } from './float-bridge.ts';
import { withSpareKernels } from './load-kernel.ts';
import { continuedSignal } from './one-bit/continuation.ts';
import { CUT_FRAMES } from './one-bit/cut.ts';
import { Remodulator } from './one-bit/remodulator.ts';
import { HISTORY, MARGIN, Tape } from './one-bit/tape.ts';
import { blend } from './ramp.ts';

const FADE_SECONDS = 0.02;
/** A loop that takes over from damaged bits may restart, which would spoil a landing planned before it. */
const SETTLING_FRAMES = 256;
/** The PCM frames from which music that is lacking is predicted. */
const KNOWN_FRAMES = 2048;

function rampFrames(format: AudioFormat): number {
  return Math.round(FADE_SECONDS * framesPerSecond(format));
}

/** How much music a fade can use on each side of the cut. */
export function fadeContextFrames(format: AudioFormat): number {
  return rampFrames(format) + (format.kind === 'dsd' ? CUT_FRAMES + MARGIN : 0);
}

function fadeOutDsd(format: DsdFormat, before: Uint8Array, after: Uint8Array): Uint8Array {
  const { channels } = format;
  const frames = rampFrames(format);
  // Where the music is too short to fill the history, silence came before it.
  const tape = Tape.idle(channels, HISTORY).append(before);
  const cutAt = tape.end;
  tape.append(after);

  const remodulator = new Remodulator(channels);
  let opening = after;
  if (tape.end >= cutAt + CUT_FRAMES + MARGIN) opening = remodulator.leave(tape, cutAt);
  else remodulator.takeOver(tape);

  const from = cutAt + opening.length / channels;
  const music = continuedSignal(tape, HISTORY, format.rate, from, from + frames);
  const fading = blend(music, undefined, channels, 0, frames);
  const settling = remodulator.modulate(fading.subarray(0, SETTLING_FRAMES * channels)).slice();
  const idle = Tape.idle(channels, CUT_FRAMES + MARGIN);
  return joinSamples([opening, settling, remodulator.land(fading.subarray(settling.length), idle, 0)]);
}

/**
 * What to play right after `before`, so as to reach silence with no click. It is a fading copy of `after`, the music
 * that follows the cut. Where that runs out, the music is predicted.
 */
export function fadeOut(format: AudioFormat, before: Samples, after: Samples): Samples {
  if (before.length + after.length === 0) return after.slice();
  return withSpareKernels(() =>
    format.kind === 'dsd'
      ? fadeOutDsd(format, before as Uint8Array, after as Uint8Array)
      : fadeOutPcm(format, before, after),
  );
}

function fadeOutPcm(format: Exclude<AudioFormat, DsdFormat>, before: Samples, after: Samples): Samples {
  const { channels } = format;
  const frames = rampFrames(format);
  const bridge = createFloatBridge(format);
  let music = bridge.toFloat(after.subarray(0, frames * channels));
  const lacking = frames - music.length / channels;
  if (lacking > 0) {
    const known = joinSamples([bridge.toFloat(before), music]).subarray(-KNOWN_FRAMES * channels);
    music = joinSamples([music, predictFrames(known, channels, lacking, 'after')]);
  }
  return bridge.fromFloat(blend(music, undefined, channels, 0, frames)).slice();
}

/** Bytes with their bits reversed and inverted, which leaves the idle pattern as it is. */
const MIRRORED_BYTES = Uint8Array.from({ length: 256 }, (_, byte) => {
  let mirrored = 255;
  for (let bit = 0; bit < 8; bit++) if (byte & (1 << bit)) mirrored -= 128 >> bit;
  return mirrored;
});

/** The music backwards. To do this twice changes nothing. */
function mirror({ kind, channels }: AudioFormat, samples: Samples): Samples {
  const mirrored = joinSamples([samples]);
  for (let from = samples.length - channels, to = 0; from >= 0; from -= 2 * channels) {
    for (const end = to + channels; to < end; to++, from++) {
      mirrored[to] = kind === 'dsd' ? MIRRORED_BYTES[samples[from]] : samples[from];
    }
  }
  return mirrored;
}

/** What to play between silence and `after`: a rising copy of `before`, the music that leads up to the cut. */
export function fadeIn(format: AudioFormat, before: Samples, after: Samples): Samples {
  return mirror(format, fadeOut(format, mirror(format, after), mirror(format, before)));
}
