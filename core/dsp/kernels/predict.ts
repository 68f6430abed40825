// Linear prediction of one channel, by Burg's method, whose filter is always stable.

const ORDER: usize = 64;
/** Below this share of the signal's power, what is left to predict is only rounding. */
const EXHAUSTED: f64 = 1e-22;

/** One step of Levinson's recursion, in place. */
function raiseOrder(filter: usize, order: usize, reflection: f64): void {
  store<f64>(filter + 8 * order, reflection);
  for (let low = filter + 8, high = filter + 8 * (order - 1); low <= high; low += 8, high -= 8) {
    const early = load<f64>(low);
    const late = load<f64>(high);
    store<f64>(low, early + reflection * late);
    store<f64>(high, late + reflection * early);
  }
}

/** Gives the order of the prediction-error filter. `forward` and `backward` start as copies of the signal. */
function fitErrorFilter(filter: usize, forward: usize, backward: usize, length: usize): usize {
  let unexplained: f64 = 1;
  let order: usize = 1;
  for (; order <= min(ORDER, length / 4) && unexplained > EXHAUSTED; order++) {
    const bytes = (length - order) * 8;
    forward += 8;
    let cross: f64 = 0;
    let power: f64 = 0;
    for (let at: usize = 0; at < bytes; at += 8) {
      const ahead = load<f64>(forward + at);
      const behind = load<f64>(backward + at);
      cross += ahead * behind;
      power += ahead * ahead + behind * behind;
    }
    if (power === 0) break;
    const reflection = (-2 * cross) / power;
    for (let at: usize = 0; at < bytes; at += 8) {
      const ahead = load<f64>(forward + at);
      const behind = load<f64>(backward + at);
      store<f64>(forward + at, ahead + reflection * behind);
      store<f64>(backward + at, behind + reflection * ahead);
    }
    raiseOrder(filter, order, reflection);
    unexplained *= 1 - reflection * reflection;
  }
  return order - 1;
}

/** Adds `count` samples to the `length` at `signal`. Three times `length` more after those serve as scratch. */
export function continueSignal(signal: usize, length: usize, count: usize): void {
  const end = signal + 8 * (length + count);
  const filter = end + 16 * length;
  memory.copy(end, signal, 8 * length);
  memory.copy(end + 8 * length, signal, 8 * length);
  const order = fitErrorFilter(filter, end, end + 8 * length, length);
  // A stable filter can still swell for a while, after a signal that is nothing like music.
  let limit: f64 = 0;
  let at = signal;
  for (; at < signal + 8 * length; at += 8) limit = max(limit, 2 * abs(load<f64>(at)));
  for (; at < end; at += 8) {
    let value: f64 = 0;
    for (let lag: usize = 8; lag <= 8 * order; lag += 8) value -= load<f64>(filter + lag) * load<f64>(at - lag);
    store<f64>(at, max(-limit, min(limit, value)));
  }
}
