import { setTimeout as sleep } from 'node:timers/promises';

/** Polls until `condition` gives something truthy, and returns that. The limit only ends a hang. */
export async function until(condition, { seconds = 90 } = {}) {
  const deadline = Date.now() + seconds * 1000;
  for (;;) {
    const result = await condition();
    if (result) return result;
    if (Date.now() > deadline) throw new Error(`Still false after ${seconds} s: ${condition}`);
    await sleep(20);
  }
}
