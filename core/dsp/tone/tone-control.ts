import { framesPerSecond, speakersOf, type AudioFormat, type Speaker } from '../../audio.ts';
import type { LoadFilter } from '../convolution/filter.ts';
import { FilteredSignal } from '../convolution/filtered-signal.ts';
import { fitFilters } from '../convolution/fit-filter.ts';
import type { Effects } from '../effects.ts';
import { blend } from '../ramp.ts';
import { Cascade } from './cascade.ts';
import { Crossfeed } from './crossfeed.ts';
import { changesNothing, nearlySameShape, sameFilters, sameShape, settingOf, type Setting } from './setting.ts';
import type { DrySignal, Signal } from './signal.ts';
import { Voice } from './voice.ts';

export const RAMP_SECONDS = 0.04;
/** New bands first run over this much of the past, so that they are heard only once they have settled. */
export const PRIMING_SECONDS = 0.3;
const NOTHING = new Float64Array(0);

interface Sound {
  setting: Setting;
  voice: Voice;
}

/** The length is read once: V8 does not always keep it out of the loop, and it then costs more than the work. */
function amplify(samples: Float64Array, gains: number[]): Float64Array {
  const { length } = samples;
  // With one gain for all, as is usual, one pass will do.
  const channels = gains.every((gain) => gain === gains[0]) ? 1 : gains.length;
  for (let channel = 0; channel < channels; channel++) {
    const gain = gains[channel];
    if (gain !== 1) for (let at = channel; at < length; at += channels) samples[at] *= gain;
  }
  return samples;
}

/**
 * All the effects, in double precision. A change is a crossfade from the old setting's output to the new one's, so no
 * filter ever runs with coefficients in between. One that comes during a ramp waits for its end, to keep the curve smooth.
 */
export class ToneControl {
  readonly #dry: DrySignal;
  readonly #speakers: Speaker[];
  readonly #rate: number;
  readonly #loadFilter: LoadFilter;
  readonly #cascades: Cascade[];
  #current: Sound;
  #wanted: Setting;
  #ramp: (Sound & { done: number }) | undefined;
  #memorySeconds: number;

  /** The first frame that it will be asked for is `start`. */
  constructor(format: AudioFormat, dry: DrySignal, effects: Effects, start: number, loadFilter: LoadFilter) {
    this.#dry = dry;
    this.#speakers = speakersOf(format);
    this.#rate = framesPerSecond(format);
    this.#loadFilter = loadFilter;
    this.#cascades = [new Cascade(format.channels), new Cascade(format.channels)];
    this.#wanted = settingOf(effects, this.#speakers);
    this.#memorySeconds = effects.memorySeconds ?? 0;
    this.#current = { setting: this.#wanted, voice: this.#voiceFor(this.#wanted, start) };
  }

  /** Whether the signal would pass unchanged from here on. */
  get neutral(): boolean {
    return !this.#ramp && changesNothing(this.#current.setting) && changesNothing(this.#wanted);
  }

  /** How long the filters ring on after the input has ended. */
  get tailFrames(): number {
    return Math.max(0, ...this.#filtered().map(({ tailFrames }) => tailFrames));
  }

  set(effects: Effects): void {
    this.#wanted = settingOf(effects, this.#speakers);
    this.#memorySeconds = effects.memorySeconds ?? 0;
  }

  /** Gives the start of the range: it stops where a ramp ends, or more input is needed. It is valid until the next call. */
  render(from: number, to: number): Float64Array {
    if (!this.#ramp) this.#startRamp(from);
    const [{ setting, voice }, ramp] = [this.#current, this.#ramp];
    const rampFrames = Math.round(RAMP_SECONDS * this.#rate);
    const end = voice.source.reach(ramp ? ramp.voice.source.reach(Math.min(to, from + rampFrames - ramp.done)) : to);
    if (end <= from) return NOTHING;
    if (!ramp) return amplify(voice.render(from, end), setting.gains);

    const old = voice.render(from, end).slice();
    const next = amplify(ramp.voice === voice ? old.slice() : ramp.voice.render(from, end), ramp.setting.gains);
    blend(amplify(old, setting.gains), next, this.#speakers.length, ramp.done, rampFrames);
    ramp.done += end - from;
    if (ramp.done === rampFrames) [this.#current, this.#ramp] = [ramp, undefined];
    return old;
  }

  /** Says that all before `frame` has been given out. */
  moveTo(frame: number): void {
    const primed = frame - Math.round(PRIMING_SECONDS * this.#rate);
    const filtered = this.#filtered();
    for (const signal of filtered) signal.forget(primed);
    const needed = filtered.flatMap(({ fed, pastFrames }) => [fed, primed - pastFrames]);
    this.#dry.forget(Math.min(primed - Math.round(this.#memorySeconds * this.#rate), ...needed));
  }

  #filtered(): FilteredSignal[] {
    return [this.#current.voice.source, this.#ramp?.voice.source].filter((source) => source instanceof FilteredSignal);
  }

  #startRamp(frame: number): void {
    const [setting, current] = [this.#wanted, this.#current];
    // While nothing is asked of it, a voice is not run.
    if (changesNothing(current.setting)) current.voice.skipTo(frame);
    if (!sameShape(setting, current.setting)) {
      this.#ramp = { setting, voice: this.#voiceFor(setting, frame, current), done: 0 };
    } else if (setting.gains.some((gain, channel) => gain !== current.setting.gains[channel])) {
      this.#ramp = { setting, voice: current.voice, done: 0 };
    }
  }

  #voiceFor(setting: Setting, frame: number, old?: Sound): Voice {
    const heir = old && nearlySameShape(setting, old.setting) ? old.voice : undefined;
    const hasState = setting.crossfeed || setting.bands.flat().length > 0;
    const start = hasState && !heir ? Math.max(0, frame - Math.round(PRIMING_SECONDS * this.#rate)) : frame;
    const cascade = this.#cascades[old?.voice.cascade === this.#cascades[0] ? 1 : 0];
    cascade.load(setting.bands, this.#rate, heir?.cascade);
    const crossfeed =
      setting.crossfeed && new Crossfeed(setting.crossfeed, this.#speakers.length, this.#rate, heir?.crossfeed);
    const source = old && sameFilters(setting, old.setting) ? old.voice.source : this.#sourceFor(setting, start);
    return new Voice(source, cascade, crossfeed, start);
  }

  #sourceFor({ filters }: Setting, start: number): Signal {
    if (filters.length === 0) return this.#dry;
    const fitted = fitFilters(filters.map(this.#loadFilter), this.#speakers, this.#rate);
    return new FilteredSignal(this.#dry, this.#speakers.length, this.#rate, fitted, start);
  }
}
