import { readdirSync, readFileSync } from 'node:fs';
import { OnebitError } from '../../errors.ts';
import { deviceBusy, deviceGone, outwaitProbes } from '../native/device-errors.ts';
import type { Input } from '../native/platform.ts';
import { withConfiguration } from './configuration.ts';
import { listEndpoints } from './endpoints.ts';
import type { Alsa, Direction } from './library.ts';
import { openFailure, Pcm } from './pcm.ts';
import { reserveCard } from './reservation.ts';

/** A sound server agrees to let go before it has closed the card. Each round waits about a second. */
const ROUNDS_AFTER_A_HANDOVER = 5;

/** Finds the device by its id, since its old address may by now lead to another card. */
function locate(alsa: Alsa, { id, name }: Input, direction: Direction): { address: string; card?: number } {
  return withConfiguration(alsa, (configuration) => {
    const endpoint = listEndpoints(alsa, configuration, direction).find((each) => each.id === id);
    if (!endpoint) throw deviceGone(name);
    const isExclusive = endpoint.link === 'direct' || endpoint.link === 'plugin';
    return { address: endpoint.address, card: isExclusive ? configuration.cardOf(endpoint.address) : undefined };
  });
}

function openAt(alsa: Alsa, address: string, name: string, direction: Direction): Pcm {
  const pcm = withConfiguration(alsa, (configuration) => Pcm.open(alsa, configuration, address, direction));
  if (typeof pcm === 'number') throw openFailure(name, pcm);
  return pcm;
}

export function openInputPcm(alsa: Alsa, input: Input): { pcm: Pcm; address: string } {
  const { address } = locate(alsa, input, 'input');
  return { pcm: openAt(alsa, address, input.name, 'input'), address };
}

/** The program that the kernel says is playing on a card. */
function holderOf(card: number): string | undefined {
  const field = (path: string, name: string): string | undefined =>
    new RegExp(`^${name}\\s*:\\s*(.+)$`, 'm').exec(readFileSync(path, 'utf8'))?.[1];
  try {
    const folder = `/proc/asound/card${card}`;
    const thread = readdirSync(folder)
      .filter((name) => /^pcm\d+p$/.test(name))
      .map((name) => field(`${folder}/${name}/sub0/status`, 'owner_pid'))
      .find(Boolean);
    const status = `/proc/${field(`/proc/${thread}/status`, 'Tgid')}/status`;
    const isOurs = [field(status, 'Pid'), field(status, 'PPid')].includes(String(process.pid));
    return isOurs ? "another of Onebit's own streams" : `another program (${field(status, 'Name')})`;
  } catch {
    return undefined;
  }
}

/** Asks the desktop for an output's card, and opens it. `giveBack` follows the closing of the PCM. */
export async function takePcm(alsa: Alsa, output: Input): Promise<{ pcm: Pcm; giveBack: () => void }> {
  const { address, card } = locate(alsa, output, 'output');
  const reservation = card === undefined ? undefined : await reserveCard(card, output.name);
  const giveBack = (): void => reservation?.release();
  for (let round = 1; ; round++) {
    try {
      return { pcm: await outwaitProbes(() => openAt(alsa, address, output.name, 'output')), giveBack };
    } catch (error) {
      const isBusy = error instanceof OnebitError && error.code === 'device-busy';
      if (isBusy && reservation?.wasHeld && round < ROUNDS_AFTER_A_HANDOVER) continue;
      giveBack();
      const holder = isBusy && card !== undefined && holderOf(card);
      throw holder ? deviceBusy(output.name, `${holder} is using it`) : error;
    }
  }
}
