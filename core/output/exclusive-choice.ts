import type { Profile } from './profile.ts';
import type { Device } from './types.ts';

/** The first release had no such switch, and took every built-in output for itself. These show that it was meant. */
function reliesOnExclusive({ confirmed, volume, verifiedAt }: Partial<Profile>): boolean {
  return Object.values(confirmed ?? {}).some((multiple) => multiple > 0) || volume === 'fixed' || Boolean(verifiedAt);
}

/** A built-in output is shared with other programs, unless what has been set in its profile asks for it alone. */
export function asProfiled(device: Device, changes: Partial<Profile> = {}): Device {
  const isExclusive = device.whenExclusive && (changes.exclusive ?? reliesOnExclusive(changes));
  return isExclusive ? { ...device, ...device.whenExclusive, link: 'direct' } : device;
}
