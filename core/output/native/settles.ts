import { setTimeout as sleep } from 'node:timers/promises';

const POLLS = 100;
const POLL_MS = 20;

/** Waits about 2 s for a change that the system has accepted, and makes later. */
export async function settles(isDone: () => boolean): Promise<boolean> {
  for (let polls = 0; polls < POLLS && !isDone(); polls++) await sleep(POLL_MS);
  return isDone();
}
