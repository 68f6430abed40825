import {
  joinSamples,
  silence,
  speakersOf,
  type DsdFormat,
  type FloatFormat,
  type PcmFormat,
  type Samples,
} from '../../audio.ts';
import { createChannelMap, createStereoToMono } from '../../dsp/channel-map.ts';
import { createDecimator } from '../../dsp/decimator.ts';
import { createDownmix } from '../../dsp/downmix.ts';
import type { Effects } from '../../dsp/effects.ts';
import { createModulator } from '../../dsp/modulator.ts';
import { createProcessor } from '../../dsp/processor.ts';
import { createPcmToFloat, createQuantiser } from '../../dsp/quantiser.ts';
import { createResampler } from '../../dsp/resampler.ts';
import type { Stage } from '../../dsp/stage.ts';
import { keepsBits, type Route, type RouteStep } from './route.ts';

type LimitingStage = Stage & { readonly overloads?: number; readonly clipped?: number };

/** A Route's steps, running. */
export class Chain implements Stage {
  readonly route: Route;
  readonly #stages: LimitingStage[];
  #processor: ReturnType<typeof createProcessor> | undefined;

  constructor(route: Route, effects: Effects) {
    this.route = route;
    this.#stages = route.steps.map((step) => this.#createStage(step, effects));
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

  process(input: Samples): Samples {
    return this.#stages.reduce((samples, stage) => stage.process(samples), input);
  }

  flush(): Samples {
    // The copy is needed because a stage's result lasts only until its next call.
    return this.#stages.reduce(
      (samples, stage) => joinSamples([stage.process(samples).slice(), stage.flush()]),
      silence(this.route.source, 0),
    );
  }

  #createStage(step: RouteStep, effects: Effects): LimitingStage {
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
      case 'resample':
        return createResampler(from.channels, from.rate, to.rate);
      case 'effects':
        return (this.#processor = createProcessor(to, effects));
      case 'quantise':
        return createQuantiser(to as PcmFormat, step.dither);
      case 'modulate':
        return createModulator(from as FloatFormat, to.rate, { gain: step.gain });
      case 'map':
        return createChannelMap(from, step.map);
    }
  }
}
