/** How far a long call has come, and whether it is cancelled. It is shared memory, as a busy thread hears no message. */
export type SharedProgress = Int32Array;

const [CANCELLED, DONE] = [0, 1];
const WHOLE = 10_000;

export function newProgress(): SharedProgress {
  return new Int32Array(new SharedArrayBuffer(8));
}

export function advance(progress: SharedProgress, fraction: number): void {
  Atomics.store(progress, DONE, fraction * WHOLE);
}

export function fractionOf(progress: SharedProgress): number {
  return Atomics.load(progress, DONE) / WHOLE;
}

export function cancel(progress: SharedProgress): void {
  Atomics.store(progress, CANCELLED, 1);
}

export function isCancelled(progress: SharedProgress): boolean {
  return Atomics.load(progress, CANCELLED) === 1;
}
