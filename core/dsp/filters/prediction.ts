/** Linear prediction, to carry a signal on past its ends. */
import { loadKernel } from '../load-kernel.ts';
import { Arena } from './arena.ts';

interface Kernel {
  continueSignal(signal: number, length: number, count: number): void;
}

/** No call keeps anything in it, so one serves the thread. */
let shared: { kernel: Kernel; arena: Arena } | undefined;

function loadShared(): NonNullable<typeof shared> {
  const kernel = loadKernel<Kernel>('predict');
  return { kernel, arena: new Arena(kernel.memory) };
}

/** The likeliest `count` frames just before or just after the `known` ones. */
export function predictFrames(
  known: Float64Array,
  lanes: number,
  count: number,
  side: 'before' | 'after',
): Float64Array {
  const { kernel, arena } = (shared ??= loadShared());
  const length = known.length / lanes;
  const address = arena.spare(8 * (4 * length + count));
  const [signal, more] = [arena.doubles(address, length), arena.doubles(address + 8 * length, count)];
  const predicted = new Float64Array(count * lanes);
  for (let lane = 0; lane < lanes; lane++) {
    for (let i = 0; i < length; i++) signal[i] = known[i * lanes + lane];
    if (side === 'before') signal.reverse();
    kernel.continueSignal(address, length, count);
    if (side === 'before') more.reverse();
    for (let i = 0; i < count; i++) predicted[i * lanes + lane] = more[i];
  }
  return predicted;
}
