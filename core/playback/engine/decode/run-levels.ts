import { framesPerSecond } from '../../../audio.ts';
import type { CrossfadeCurve, Effects } from '../../../dsp/effects.ts';
import { equalPowerGains, ramp } from '../../../dsp/ramp.ts';
import type { Chain } from '../../route/chain.ts';
import { levelOf } from '../level.ts';
import { LevelGlide } from './level-glide.ts';

/** A fall of level at a join starts this early, so that it is over when the quieter track begins. */
export const FALL_SECONDS = 0.045;
const RISE_STEP_SECONDS = 0.05;

/** One track's share of a run. */
export interface Part {
  /** What is now asked for it. */
  effects: Effects;
  /** The level at which it is being computed. */
  gainDb: number;
}

/** How far below the incoming track's level a mix must stay, so that neither track is louder than its own. */
function holdDb(riseDb: number, progress: number, curve: CrossfadeCurve): number {
  const ratio = 10 ** (riseDb / 20);
  const [falling, rising] = curve === 'equal-power' ? equalPowerGains(progress) : [1 - ramp(progress), ramp(progress)];
  return -20 * Math.log10(curve === 'equal-power' ? Math.hypot(falling * ratio, rising) : falling * ratio + rising);
}

/** Gives each track of a run its effects as the chain's output reaches it, however far ahead a filter reads. */
export class RunLevels {
  readonly #chain: Chain;
  readonly #glide: LevelGlide;
  #current: Part;
  #last: Part;
  #holdDb = 0;

  constructor(chain: Chain, first: Part) {
    this.#chain = chain;
    this.#glide = new LevelGlide(first.effects);
    this.#current = this.#last = first;
  }

  /** The part starts at this frame of the input, and its first `mixedFrames` also hold the end of the one before. */
  add(part: Part, frame: number, mixedFrames: number, curve: CrossfadeCurve): void {
    const rate = framesPerSecond(this.#chain.route.source);
    const riseDb = levelOf(part.effects) - levelOf(this.#last.effects);
    const steps = riseDb > 0 && riseDb < Infinity ? Math.ceil(mixedFrames / rate / RISE_STEP_SECONDS) : 0;
    this.#last = part;
    for (let step = 0; step <= steps; step++) {
      const at = riseDb < 0 ? frame - FALL_SECONDS * rate : frame + (step && (step * mixedFrames) / steps);
      this.#chain.cue(at, () => {
        this.#current = part;
        this.#holdDb = step < steps ? holdDb(riseDb, step / steps, curve) : 0;
        const effects = this.#glide.join(this.#asked());
        part.gainDb = this.#glide.gainDb;
        return effects;
      });
    }
  }

  change(part: Part, effects: Effects): void {
    part.effects = effects;
    if (part === this.#current) this.#glide.ask(this.#asked());
  }

  /** To be called before each block. */
  step(seconds: number): void {
    const effects = this.#glide.next(seconds);
    if (effects) this.#chain.setEffects(effects);
    this.#current.gainDb = this.#glide.gainDb;
  }

  #asked(): Effects {
    const { effects } = this.#current;
    return this.#holdDb === 0 ? effects : { ...effects, gainDb: effects.gainDb + this.#holdDb };
  }
}
