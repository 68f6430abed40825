import { type FloatFormat, framesPerSecond, joinSamples, type Samples, silence } from '../audio.ts';
import { createEnvelope } from '../dsp/envelope.ts';
import { createModulator } from '../dsp/modulator.ts';
import { createProcessor } from '../dsp/processor.ts';
import { createQuantiser } from '../dsp/quantiser.ts';
import type { Stage } from '../dsp/stage.ts';
import { hasFades, type Plan, renderedFormat } from './plan.ts';

type LimitingStage = Stage & { readonly overloads?: number; readonly clipped?: number };

/** Whether the plan has a stage with feedback or a sense of time, whose work threads cannot share. */
export function needsOrder(plan: Plan): boolean {
  if (plan.bands.length > 0 || hasFades(plan)) return true;
  if (plan.floatRate === undefined) return plan.gainDb !== 0;
  return plan.to.kind === 'dsd' || (plan.to.kind === 'pcm' && plan.dither === 'shaped');
}

/** What takes the rendered signal to `plan.to`: EQ, fades, and the modulator or the quantiser. */
export class OrderedStages {
  readonly #stages: LimitingStage[] = [];
  readonly #nothing: Samples;

  /** `totalFrames` is the length of the rendered signal. */
  constructor(plan: Plan, totalFrames: number) {
    const { from, to, bands } = plan;
    const format = renderedFormat(plan);
    const gainDb = plan.floatRate === undefined ? plan.gainDb : 0;
    const framesIn = (seconds: number): number => Math.round(seconds * framesPerSecond(format));
    this.#nothing = silence(format, 0);
    if (gainDb !== 0 || bands.length > 0) this.#stages.push(createProcessor(format, { gainDb, bands }));
    if (hasFades(plan)) {
      const [fadeInFrames, fadeOutFrames] = [framesIn(plan.fadeInSeconds), framesIn(plan.fadeOutSeconds)];
      this.#stages.push(createEnvelope(format, { totalFrames, fadeInFrames, fadeOutFrames }));
    }
    if (format.kind === 'float' && to.kind === 'pcm') this.#stages.push(createQuantiser(to, plan.dither));
    if (format.kind === 'float' && to.kind === 'dsd')
      this.#stages.push(
        createModulator(format satisfies FloatFormat, to.rate, { gain: from.kind === 'dsd' ? 1 : 0.5 }),
      );
  }

  get clipped(): number {
    return this.#stages.reduce((sum, stage) => sum + (stage.clipped ?? 0), 0);
  }

  get overloads(): number {
    return this.#stages.reduce((sum, stage) => sum + (stage.overloads ?? 0), 0);
  }

  process(input: Samples): Samples {
    return this.#stages.reduce((samples, stage) => stage.process(samples), input);
  }

  flush(): Samples {
    return this.#stages.reduce(
      (held, stage) => joinSamples([stage.process(held).slice(), stage.flush()]),
      this.#nothing,
    );
  }
}
