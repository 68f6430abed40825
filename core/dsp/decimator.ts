import { type DsdFormat, dsdMultiple, framesPerSecond, joinSamples } from '../audio.ts';
import { createBitFilter, designBitFilter } from './filters/bit-filter.ts';
import { predictFrames } from './filters/prediction.ts';
import { framesAtRate, fullBand, RateChanger } from './filters/rate-changer.ts';
import type { Band, SeekableStage } from './filters/types.ts';

/** The frames, at the bit filter's rate, from which each end is predicted. */
const KNOWN_FRAMES = 1024;
/** The ultrasonic filter is fully down at this multiple of its corner. */
const ROLL_OFF = 1.47;
const NOTHING = new Float64Array(0);

/** About where a modulator's noise starts to rise above the music, which doubles with its rate. */
export function defaultCornerHz(dsdRate: number): number {
  const multiple = dsdMultiple(dsdRate);
  return multiple <= 64 ? 30_000 : multiple <= 128 ? 50_000 : 100_000;
}

/** What a conversion keeps. The corner counts only above 48 kHz, and gives way to the limits of the two rates. */
export function decimatorBand(dsdRate: number, toRate: number, cornerHz: number = defaultCornerHz(dsdRate)): Band {
  const full = fullBand(toRate);
  const corner = Math.min(toRate > 48_000 ? cornerHz : Infinity, dsdRate / 28);
  return { passHz: Math.min(full.passHz, corner), stopHz: Math.min(full.stopHz, Math.round(ROLL_OFF * corner)) };
}

/**
 * DSD to PCM at any rate, with linear phase. Full modulation becomes full scale.
 *
 * Any fixed history, even the idle pattern, would click at both ends: the modulator's noise cancels in the audio band
 * only as long as it goes on. So the partly filtered signal, noise and all, is carried past each end by prediction.
 */
export function createDecimator(
  from: DsdFormat,
  toRate: number,
  { cornerHz }: { cornerHz?: number } = {},
): SeekableStage<Uint8Array> {
  const band = decimatorBand(from.rate, toRate, cornerHz);
  const { rate: middleRate, droop } = designBitFilter(from.rate, band);
  const changer = new RateChanger(from.channels, middleRate, toRate, { ...band, undo: droop });
  const { lanes } = changer;
  const bitFilter = createBitFilter(from, lanes, band);
  const knownLength = KNOWN_FRAMES * lanes;
  // Farther than any filter reaches.
  const tailFrames = bitFilter.firstFrame + Math.ceil((8 * middleRate) / (band.stopHz - band.passHz)) + 64;

  const latest = new Float64Array(knownLength);
  let position = 0;
  /** Frames to predict before the first real one or, if negative, real ones to pass over. */
  let leadFrames = 0;
  /** The latest frames; while a lead is owed, all of them. */
  let recent: Float64Array = NOTHING;

  function startAt(outputFrame: number): number {
    const wanted = changer.startAt(outputFrame);
    // Starting early ensures that the end, however near, is predicted from the same frames as in one long run.
    const first = Math.max(bitFilter.firstFrame, wanted - KNOWN_FRAMES);
    leadFrames = first - wanted;
    recent = NOTHING;
    position = bitFilter.startAt(first);
    return position;
  }

  /** Gives what the rate changer should get next. */
  function admit(frames: Float64Array, ending: boolean): Float64Array {
    if (leadFrames > 0) {
      const all = joinSamples([recent, frames]);
      recent = all.subarray(-knownLength);
      if (all.length < knownLength && !ending) return NOTHING;
      const lead = predictFrames(all.subarray(0, knownLength), lanes, leadFrames, 'before');
      leadFrames = 0;
      return joinSamples([lead, all]);
    }
    if (frames.length >= knownLength) (recent = latest).set(frames.subarray(-knownLength));
    else recent = joinSamples([recent, frames]).subarray(-knownLength);
    const passed = Math.min(-leadFrames, frames.length / lanes);
    leadFrames += passed;
    return frames.subarray(passed * lanes);
  }

  startAt(0);
  return {
    startAt,
    process(input) {
      position += input.length / from.channels;
      return changer.process(admit(bitFilter.process(input), false));
    },
    flush() {
      const owed = admit(NOTHING, true);
      const last = joinSamples([owed, predictFrames(recent, lanes, tailFrames, 'after')]);
      return changer.finish(last, framesAtRate(position, framesPerSecond(from), toRate));
    },
  };
}
