import { type AudioFormat, type FloatFormat, framesPerSecond, type Samples, silence } from '../audio.ts';
import { createAlignment } from '../dsp/alignment.ts';
import { createDeEmphasis } from '../dsp/de-emphasis.ts';
import { createEnvelope } from '../dsp/envelope.ts';
import { createModulator } from '../dsp/modulator.ts';
import { createProcessor } from '../dsp/processor.ts';
import { createQuantiser } from '../dsp/quantiser.ts';
import { flushInTurn, type Stage } from '../dsp/stage.ts';
import { createUpsampler } from '../dsp/upsampler.ts';
import { hasFades, type Plan, renderedFormat, ringsOn } from './plan.ts';
import { hasTone } from './tone.ts';

type LimitingStage = Stage & { readonly overloads?: number; readonly clipped?: number };

function* stagesBefore(plan: Plan, format: AudioFormat, totalFrames: number): Generator<LimitingStage> {
  const { bands, channels, crossfeed, filters } = plan.tone;
  const gainDb = plan.floatRate === undefined ? plan.gainDb : 0;
  if (plan.deEmphasis) yield createDeEmphasis(format.channels, format.rate);
  if (gainDb !== 0 || hasTone(plan.tone)) {
    const effects = { gainDb, bands, channels, crossfeed, filters: filters.map(({ ref }) => ref) };
    yield createProcessor(format, effects, {
      loadFilter: ({ id }) => filters.find(({ ref }) => ref.id === id)!,
      tail: ringsOn(plan),
    });
  }
  if (hasFades(plan)) {
    const framesIn = (seconds: number): number => Math.round(seconds * framesPerSecond(format));
    const [fadeInFrames, fadeOutFrames] = [framesIn(plan.fadeInSeconds), framesIn(plan.fadeOutSeconds)];
    yield createEnvelope(format, { totalFrames, fadeInFrames, fadeOutFrames });
  }
}

function* stagesFromFloat({ from, to, filter, dither }: Plan, format: FloatFormat): Generator<LimitingStage> {
  if (to.kind === 'dsd') yield createModulator(format, to.rate, { gain: from.kind === 'dsd' ? 1 : 0.5, filter });
  else if (format.rate !== to.rate) yield createUpsampler(format.channels, format.rate, to.rate, filter);
  if (to.kind === 'pcm') yield createQuantiser(to, dither);
}

/** What takes the rendered signal to `plan.to`: de-emphasis, EQ and filters, fades, and the modulator or quantiser. */
export class OrderedStages {
  readonly #stages: LimitingStage[];
  readonly #nothing: Samples;

  /** `totalFrames` is the length of the rendered signal. */
  constructor(plan: Plan, totalFrames: number) {
    const format = renderedFormat(plan);
    this.#nothing = silence(format, 0);
    this.#stages = [...stagesBefore(plan, format, totalFrames)];
    if (format.kind === 'float') this.#stages.push(...stagesFromFloat(plan, format));
    const { to, tone } = plan;
    if (tone.delaysSeconds && to.kind !== 'float') {
      const delays = tone.delaysSeconds.map((seconds) => Math.round(seconds * framesPerSecond(to)));
      this.#stages.push(
        createAlignment(
          to,
          delays.map((delayFrames) => ({ delayFrames, inverted: false })),
          ringsOn(plan),
        ),
      );
    }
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
    return flushInTurn(this.#stages, this.#nothing);
  }
}
