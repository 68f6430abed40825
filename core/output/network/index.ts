/** The switch for every network output. Until it is on, no port is open, nothing is sent, and none of their code is loaded. */
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import type { SlimServer } from '../slimproto/server.ts';
import type { Device } from '../types.ts';
import type { Renderers } from '../upnp/renderers.ts';

/** A SlimProto player looks for its server every 5 s. */
const ROLL_CALL_MS = 6500;
const WAIT_FOR_DEVICE_MS = 15_000;

let running: { players: SlimServer; renderers: Renderers } | undefined;
const inTurn = pLimit(1);

export function setNetworkOutputs(on: boolean, warn: (message: string) => void = () => {}): Promise<void> {
  return inTurn(async () => {
    if (on && !running) {
      const [{ SlimServer }, { Renderers }] = await Promise.all([
        import('../slimproto/server.ts'),
        import('../upnp/renderers.ts'),
      ]);
      running = { players: new SlimServer(warn), renderers: new Renderers() };
    } else if (!on && running) {
      const { players, renderers } = running;
      running = undefined;
      renderers.close();
      await players.close();
    }
  });
}

export function networkDevices(): Device[] {
  return running ? [...running.players.devices(), ...running.renderers.devices()] : [];
}

export function upnpRenderers(): Renderers | undefined {
  return running?.renderers;
}

/** For a command that has just switched them on: waits until `isThere`, or without that until all have had time to answer. */
export async function awaitNetworkOutputs(isThere?: () => Promise<boolean>): Promise<void> {
  if (!isThere) return sleep(ROLL_CALL_MS);
  const deadline = performance.now() + WAIT_FOR_DEVICE_MS;
  for (let known: string | undefined; performance.now() < deadline; await sleep(50)) {
    const found = JSON.stringify(networkDevices());
    if (found !== known && (await isThere())) return;
    known = found;
  }
}
