/** Linear prediction, to carry a signal on past its ends. */

const ORDER = 64;
/** Below this share of the signal's power, what is left to predict is only rounding. */
const EXHAUSTED = 1e-22;

/** Raises the order of a prediction-error filter, whose first coefficient is 1, by one step of Levinson's recursion. */
export function raiseOrder(filter: number[], reflection: number): number[] {
  return [...filter, 0].map((value, i) => value + reflection * (filter[filter.length - i] ?? 0));
}

/** Burg's method, whose filter is always stable. */
function fitErrorFilter(signal: Float64Array): number[] {
  const forward = signal.slice();
  const backward = signal.slice();
  let filter = [1];
  let unexplained = 1;
  for (let order = 1; order <= Math.min(ORDER, signal.length / 4) && unexplained > EXHAUSTED; order++) {
    let cross = 0;
    let power = 0;
    for (let i = order; i < signal.length; i++) {
      cross += forward[i] * backward[i - order];
      power += forward[i] * forward[i] + backward[i - order] * backward[i - order];
    }
    if (power === 0) break;
    const reflection = (-2 * cross) / power;
    for (let i = order; i < signal.length; i++) {
      const error = forward[i];
      forward[i] += reflection * backward[i - order];
      backward[i - order] += reflection * error;
    }
    filter = raiseOrder(filter, reflection);
    unexplained *= 1 - reflection * reflection;
  }
  return filter;
}

function continueSignal(signal: Float64Array, count: number): Float64Array {
  const filter = Float64Array.from(fitErrorFilter(signal));
  const longer = new Float64Array(signal.length + count);
  longer.set(signal);
  // A stable filter can still swell for a while, after a signal that is nothing like music.
  const limit = 2 * signal.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0);
  for (let i = signal.length; i < longer.length; i++) {
    let value = 0;
    for (let lag = 1; lag < filter.length; lag++) value -= filter[lag] * longer[i - lag];
    longer[i] = Math.max(-limit, Math.min(limit, value));
  }
  return longer.subarray(signal.length);
}

/** The likeliest `count` frames just before or just after the `known` ones. */
export function predictFrames(
  known: Float64Array,
  lanes: number,
  count: number,
  side: 'before' | 'after',
): Float64Array {
  const predicted = new Float64Array(count * lanes);
  const signal = new Float64Array(known.length / lanes);
  for (let lane = 0; lane < lanes; lane++) {
    for (let i = 0; i < signal.length; i++) signal[i] = known[i * lanes + lane];
    const more = side === 'after' ? continueSignal(signal, count) : continueSignal(signal.reverse(), count).reverse();
    for (let i = 0; i < count; i++) predicted[i * lanes + lane] = more[i];
  }
  return predicted;
}
