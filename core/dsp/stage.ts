import { joinSamples, type Samples } from '../audio.ts';

/**
 * One step of processing over a continuous signal, in the shapes of `core/audio.ts`.
 *
 * The output does not depend on how the input is cut into blocks, and its delay is compensated: a stage holds frames
 * back rather than shifting them in time. A block holds whole frames and may be empty. The input is never changed.
 * A result may be a view of the stage's own memory, valid until the next call.
 */
export interface Stage<In extends Samples = Samples, Out extends Samples = Samples> {
  process(input: In): Out;
  /** Ends the signal and gives what was held back, so that the whole output is as long in time as the input. */
  flush(): Out;
}

/** Ends the signal of stages that run one after another. `nothing` is an empty block of their input. */
export function flushInTurn(stages: Stage[], nothing: Samples): Samples {
  // The copy is needed because a stage's result lasts only until its next call.
  return stages.reduce((samples, stage) => joinSamples([stage.process(samples).slice(), stage.flush()]), nothing);
}
