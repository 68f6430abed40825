import { possibleDsd } from '../output/capabilities.ts';
import { asProfiled } from '../output/exclusive-choice.ts';
import type { KnownDevice, StoredOutputs } from '../output/profile-store.ts';
import { canCarryDsd, confirmedMode, defaultProfile, type Profile } from '../output/profile.ts';
import type { Device } from '../output/types.ts';
import { VIRTUAL_DAC } from '../output/virtual-dac.ts';
import type { Output } from './types.ts';

/** The volume of an output that the listener has not chosen, or whose profile has been lost. */
export const QUIET_START_DB = -20;

/** A choice and changes for one run, from the command line. They are never stored. */
export interface Override {
  device?: KnownDevice;
  changes: Partial<Profile>;
}

function unplugged({ id, name, backend, link }: KnownDevice): Device {
  const nothing = { rates: [], bits: [], channels: [], bitsByRate: {}, nativeDsdRates: [] };
  return { id, name, backend, link, address: '', busy: false, ...nothing };
}

function describe(
  listed: Device,
  saved: Partial<Profile> | undefined,
  inDoubt: boolean,
  changes?: Partial<Profile>,
): Omit<Output, 'current' | 'connected'> {
  const device = asProfiled(listed, { ...saved, ...changes });
  const quiet =
    inDoubt && device.backend !== 'virtual' ? ({ volume: 'software', volumeDb: QUIET_START_DB } as const) : {};
  const profile = { ...defaultProfile(device), ...quiet, ...saved, ...changes };
  const setUp = saved?.confirmed !== undefined || device.backend === 'virtual';
  const dsd = setUp || !canCarryDsd(device) ? confirmedMode(profile) : null;
  return { ...device, setUp, profile, dsd, possible: possibleDsd(device) };
}

/** Each device with its profile, and the chosen output even if it is unplugged. `standIn` is used while none is chosen. */
export function listOutputs(
  devices: Device[],
  stored: StoredOutputs,
  override: Override | undefined,
  standIn: KnownDevice | undefined,
): Output[] {
  const chosen = override?.device ?? stored.chosen;
  const used =
    chosen ??
    standIn ??
    devices.find(({ backend }) => backend === 'system') ??
    devices.find(({ link }) => link === 'direct') ??
    VIRTUAL_DAC;
  const missing = devices.some(({ id }) => id === used.id) ? [] : [unplugged(used)];
  return [...devices, ...missing].map((device) => {
    const current = device.id === used.id;
    // To set an output up is as good as to choose it.
    const inDoubt = (current && !chosen && !stored.profiles[device.id]?.confirmed) || stored.profilesWereLost === true;
    const output = describe(device, stored.profiles[device.id], inDoubt, current ? override?.changes : undefined);
    return { ...output, current, connected: devices.includes(device) };
  });
}
