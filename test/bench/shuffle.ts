/**
 * Shuffles a whole library on a server that has just started and finished its scan. The time runs from the request until
 * the first byte of music is played, by the test DAC's clock, so it includes opening the DAC and its lead-in of 0.5 s.
 * Memory is the rise in resident size, the engine's threads included, and disk is the saved queue.
 */
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { BUILT_ENTRY } from '../support/cli.ts';
import { residentMb } from '../support/process-figures.ts';
import { serveApp } from '../support/served-app.ts';
import { createTestDac, dsdOf } from '../support/test-dac.ts';
import { until } from '../support/until.ts';

const DEVICE = 'dac_1536k';

export async function shuffleRows(home) {
  const dac = createTestDac();
  const { api, child, stop } = await serveApp({ env: dac.env, entry: BUILT_ENTRY, home });
  await api.outputs.updateProfile({ id: DEVICE, changes: { confirmed: { native: 0, dop: 256, 'dop-pair': 0 } } });
  await api.outputs.select({ id: DEVICE });
  await until(async () => !(await api.library.status()).scan, { seconds: 600 });
  await sleep(12_000);

  const before = residentMb(child.pid);
  const asked = Number(process.hrtime.bigint()) / 1e9;
  await api.player.play({ selection: { kind: 'query', query: {} }, shuffle: true });
  let highest = before;
  for (let look = 0; look < 70; look++) highest = Math.max(highest, await sleep(100).then(() => residentMb(child.pid)));
  const { queueLength } = await api.player.status();
  await api.player.stop();
  await stop();

  const [take] = dac.takes(DEVICE);
  const seconds = take.started + dsdOf(take).dsd.findIndex((byte) => byte !== 0x69) / 4 / take.rate - asked;
  const [memoryMb, diskMb] = [highest - before, statSync(join(home, 'queue.json')).size / 1e6];
  const measure = `Shuffling all ${queueLength.toLocaleString('en')}`;
  return [
    { measure: `${measure}: sound starts after`, ours: `${seconds.toFixed(2)} s`, target: '1 s', met: seconds <= 1 },
    { measure: 'The same: memory added', ours: `${memoryMb.toFixed(0)} MB`, target: '100 MB', met: memoryMb < 100 },
    { measure: 'The same: on disk', ours: `${diskMb.toFixed(1)} MB`, target: '10 MB', met: diskMb < 10 },
  ];
}
