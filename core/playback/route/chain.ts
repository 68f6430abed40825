import {
  framesPerSecond,
  silence,
  speakersOf,
  type DsdFormat,
  type FloatFormat,
  type PcmFormat,
  type Samples,
} from '../../audio.ts';
import { createAlignment } from '../../dsp/alignment.ts';
import { createChannelMap, createStereoToMono } from '../../dsp/channel-map.ts';
import { createDeEmphasis } from '../../dsp/de-emphasis.ts';
import { createDecimator } from '../../dsp/decimator.ts';
import { createDownmix } from '../../dsp/downmix.ts';
import type { Effects } from '../../dsp/effects.ts';
import { Limiter } from '../../dsp/limiter.ts';
import { createModulator } from '../../dsp/modulator.ts';
import { createProcessor, type Processor, type ProcessorOptions } from '../../dsp/processor.ts';
import { createPcmToFloat, createQuantiser } from '../../dsp/quantiser.ts';
import { flushInTurn, type Stage } from '../../dsp/stage.ts';
import { createUpsampler } from '../../dsp/upsampler.ts';
import { keepsBits, type Route, type RouteStep } from './route.ts';

type LimitingStage = Stage & { readonly overloads?: number; readonly clipped?: number };

/** A Route's steps, running. */
export class Chain implements Stage {
  readonly route: Route;
  readonly #stages: LimitingStage[];
  #processor: Processor | undefined;
  /** The processor's frames in one of the source's. */
  #processorScale = 1;

  /** `options.startFrame` counts the source's frames, and needs a route with effects. */
  constructor(route: Route, effects: Effects, options: ProcessorOptions = {}) {
    this.route = route;
    this.#stages = route.steps.map((step) => this.#createStage(step, effects, options));
  }

  /** Whether the last block given out was the source's own bits. */
  get untouched(): boolean {
    return keepsBits(this.route) && (this.#processor?.untouched ?? true);
  }

  /** Whether any stage has had to limit the signal. */
  get limited(): boolean {
    return this.#stages.some((stage) => Boolean(stage.overloads) || Boolean(stage.clipped));
  }

  setEffects(effects: Effects): void {
    this.#processor?.set(effects);
  }

  /** Asks for new effects when the output reaches this frame of the source, or at once if the route has none. */
  cue(sourceFrame: number, effects: () => Effects): void {
    if (this.#processor) this.#processor.cue(Math.round(sourceFrame * this.#processorScale), effects);
    else effects();
  }

  process(input: Samples): Samples {
    return this.#stages.reduce((samples, stage) => stage.process(samples), input);
  }

  flush(): Samples {
    return flushInTurn(this.#stages, silence(this.route.source, 0));
  }

  #createStage(step: RouteStep, effects: Effects, options: ProcessorOptions): LimitingStage {
    const { from, to } = step;
    switch (step.kind) {
      case 'decimate':
        return createDecimator(from as DsdFormat, to.rate, { cornerHz: step.cornerHz ?? undefined });
      case 'to-float':
        return createPcmToFloat();
      case 'downmix':
        return createDownmix(speakersOf(from));
      case 'to-mono':
        return createStereoToMono();
      case 'de-emphasis':
        return createDeEmphasis(from.channels, from.rate);
      case 'resample':
        return createUpsampler(from.channels, from.rate, to.rate, step.filter ?? 'linear');
      case 'effects': {
        this.#processorScale = framesPerSecond(to) / framesPerSecond(this.route.source);
        const startFrame = Math.round((options.startFrame ?? 0) * this.#processorScale);
        return (this.#processor = createProcessor(to, effects, { ...options, startFrame }));
      }
      case 'limit':
        return new Limiter(from.channels, from.rate, step.gainDb);
      case 'align':
        return createAlignment({ ...this.route.stream, channels: from.channels }, step.alignments, options.tail);
      case 'quantise':
        return createQuantiser(to as PcmFormat, step.dither);
      case 'modulate':
        return createModulator(from as FloatFormat, to.rate, { gain: step.gain, filter: step.filter });
      case 'map':
        return createChannelMap(from, step.map);
    }
  }
}
