import { type AudioFormat, framesPerSecond, joinSamples, type Samples, silence, speakersOf } from '../audio.ts';
import { OnebitError } from '../errors.ts';
import type { LoadFilter } from './convolution/filter.ts';
import type { Effects } from './effects.ts';
import type { Stage } from './stage.ts';
import { DsdRenderer } from './tone/dsd-renderer.ts';
import { PcmRenderer, type Renderer } from './tone/renderer.ts';
import { changesNothing, settingOf } from './tone/setting.ts';
import { ToneControl } from './tone/tone-control.ts';

export interface ProcessorOptions {
  loadFilter?: LoadFilter;
  /** Whether `flush` adds what a filter rings on after the end. The default is that it does. */
  tail?: boolean;
  /** The input before this frame only fills the filters, and gives no output. */
  startFrame?: number;
  /**
   * For play. It holds back this much input, so that a cue can be set that far back. It also gives out a filter's large
   * blocks bit by bit, so that a change is soon heard.
   */
  holdSeconds?: number;
}

/** So much at a time stays in the cache. */
const STRETCH_FRAMES = 16_384;

const noFilters: LoadFilter = ({ name }) => {
  throw new OnebitError('missing', `${name}: the filter is not at hand`);
};

/**
 * Volume, equaliser, crossfeed and convolution, with the same format out as in. It starts at its effects with no ramp.
 * Whenever they change nothing, it goes back to the input's own bits. It holds DSD back by 0.1 ms, by up to 24 ms around
 * a splice, and anything by as much as a filter reads ahead.
 */
export class Processor implements Stage {
  readonly #format: AudioFormat;
  readonly #renderer: Renderer;
  readonly #tone: ToneControl;
  readonly #tail: boolean;
  readonly #holdFrames: number;
  readonly #cues: { frame: number; effects: () => Effects }[] = [];
  #done: number;
  #untouched: boolean;

  constructor(format: AudioFormat, effects: Effects, options: ProcessorOptions = {}) {
    const { loadFilter = noFilters, tail = true, startFrame = 0, holdSeconds = 0 } = options;
    this.#format = format;
    this.#untouched = changesNothing(settingOf(effects, speakersOf(format)));
    this.#renderer = format.kind === 'dsd' ? new DsdRenderer(format, this.#untouched) : new PcmRenderer(format);
    this.#tone = new ToneControl(format, this.#renderer.dry, effects, startFrame, loadFilter);
    this.#tail = tail;
    this.#holdFrames = Math.round(holdSeconds * framesPerSecond(format));
    this.#done = startFrame;
  }

  /** Whether the last block given out was wholly the input's own bits. */
  get untouched(): boolean {
    return this.#untouched;
  }

  /** Samples so far that were limited (DSD) or clipped (PCM). Floating point is never limited. */
  get overloads(): number {
    return this.#renderer.overloads;
  }

  /** By how much the output will be longer than the input. */
  get tailFrames(): number {
    return this.#ringingFrames() && this.#ringingFrames() + this.#renderer.endingFrames;
  }

  /** Ramps to these effects, from the next frame that is given out. */
  set(effects: Effects): void {
    this.#tone.set(effects);
  }

  /** Asks for the effects when the output reaches this frame of the input, and ramps to them. Cues are met in the order given. */
  cue(frame: number, effects: () => Effects): void {
    this.#cues.push({ frame, effects });
  }

  process(input: Samples): Samples {
    const { dry, onOwnBits } = this.#renderer;
    const passes = onOwnBits && this.#tone.neutral && this.#done === dry.end;
    this.#renderer.append(input);
    if (passes && this.#holdFrames === 0 && this.#cues.length === 0) {
      this.#untouched = true;
      this.#tone.moveTo((this.#done = dry.end));
      return input;
    }
    const most = this.#holdFrames > 0 ? (2 * input.length) / this.#format.channels : Infinity;
    return this.#advance(() => dry.end - this.#holdFrames, this.#done + most);
  }

  flush(): Samples {
    const { dry } = this.#renderer;
    dry.ended = true;
    if (dry.end === 0) return silence(this.#format, 0);
    const rest = this.#advance(() => dry.end + this.#ringingFrames(), Infinity);
    return this.#ringingFrames() > 0 ? joinSamples([rest, this.#renderer.ending()]) : rest;
  }

  #ringingFrames(): number {
    return this.#tail ? this.#tone.tailFrames : 0;
  }

  #advance(knownUntil: () => number, enough: number): Samples {
    const [renderer, tone, cues] = [this.#renderer, this.#tone, this.#cues];
    const blocks: Samples[] = [];
    const isOwn = (): boolean => renderer.onOwnBits && tone.neutral;
    let untouched = isOwn();
    while (this.#done < enough) {
      const from = this.#done;
      while (cues.length > 0 && cues[0].frame <= from) tone.set(cues.shift()!.effects());
      const cueFrame = cues[0]?.frame ?? Infinity;
      const horizon = Math.min(knownUntil(), cueFrame);
      if (horizon <= from) break;
      untouched &&= isOwn();
      const to = Math.min(horizon, from + STRETCH_FRAMES);
      const block = renderer.next(tone, { from, to, horizon, final: renderer.dry.ended || horizon === cueFrame });
      if (!block?.length) break;
      blocks.push(block);
      tone.moveTo((this.#done += block.length / this.#format.channels));
    }
    if (blocks.length > 0 || !renderer.dry.ended) this.#untouched = untouched;
    return blocks.length === 1 ? blocks[0] : joinSamples([silence(this.#format, 0), ...blocks]);
  }
}

export function createProcessor(format: AudioFormat, effects: Effects, options?: ProcessorOptions): Processor {
  return new Processor(format, effects, options);
}
