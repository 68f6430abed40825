// Runs on node.exe: `windows-client.ts JOBS`. It uses the real back ends as each job says, and prints what happened.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describeBackends, listHardware, openHardware } from '../../../core/output/hardware.ts';
import { keepAwake } from '../../../core/output/keep-awake.ts';
import { feed } from '../feed-sink.ts';
import { until } from '../until.ts';

async function drain(sink) {
  while (sink.queued() > 0) await sleep(10);
}

/** Plays each file of `parts`, and lets the device run dry after each. */
async function play(devices, { backend, wire, parts, env, thenDie }) {
  Object.assign(process.env, env);
  const device = devices.find((it) => it.backend === backend && !it.busy);
  const warnings = [];
  let sink;
  try {
    sink = await openHardware(device, wire, { bufferSeconds: 2, dataFolder: '.', warn: (text) => warnings.push(text) });
    for (const part of parts) {
      await feed(sink, wire.channels, readFileSync(part));
      await drain(sink);
      await sleep(150);
    }
    if (thenDie) process.kill(process.pid, 'SIGKILL');
    return { encoding: sink.encoding, underruns: sink.underruns, proved: sink.proved, warnings };
  } catch (error) {
    return { code: error.code, message: error.message };
  } finally {
    await sink?.close();
    for (const name of Object.keys(env ?? {})) delete process.env[name];
  }
}

const letSleep = keepAwake();
// A probe that a busy machine slows goes on in the background.
const devices = await until(async () => {
  const found = await listHardware();
  const probed = found.filter(({ name }) => !(process.env.STAND_IN_SECOND && name.startsWith('Another')));
  return !probed.some(({ backend, busy }) => backend === 'asio' && busy) && found;
});
const results = [];
for (const job of JSON.parse(readFileSync(process.argv[2], 'utf8'))) results.push(await play(devices, job));
letSleep();
console.log(JSON.stringify({ devices, backends: await describeBackends(), results }));
