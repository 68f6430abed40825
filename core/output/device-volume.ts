/** What a device's own volume means for DSD. Most DACs scale the samples before they look for DoP's markers. */
import type { DsdTransport, Profile } from './profile.ts';
import type { Device, DeviceVolume } from './types.ts';

type WithVolume = Pick<Device, 'name' | 'ownVolume'>;

export function altersSamples(volume: DeviceVolume | undefined): volume is DeviceVolume {
  return volume !== undefined && (volume.muted || volume.db !== 0);
}

export function hasSettableVolume({ ownVolume }: WithVolume): boolean {
  return ownVolume !== undefined && ownVolume.minDb < 0;
}

/** "-23 dB", or "99%". A level that is off 0 dB is never rounded to it. */
export function describeLevel({ db, percent }: DeviceVolume): string {
  if (percent !== undefined) return `${percent}%`;
  return `${db > 0 ? '+' : ''}${Number(Math.abs(db) < 0.1 ? db.toPrecision(1) : db.toFixed(1))} dB`;
}

/** The level at which the control leaves the samples alone, in its own unit. */
export function describeUnity({ percent }: DeviceVolume): string {
  return percent === undefined ? '0 dB' : '100%';
}

/** "The volume of X is at -23 dB", with no full stop. */
export function describeVolume(name: string, volume: DeviceVolume): string {
  if (!volume.muted) return `The volume of ${name} is at ${describeLevel(volume)}`;
  return volume.db === 0 ? `${name} is muted` : `${name} is muted, with its volume at ${describeLevel(volume)}`;
}

export function volumeBarsDsd(device: WithVolume, profile: Profile, mode: DsdTransport): boolean {
  return altersSamples(device.ownVolume) && !(profile.volume === 'device' && profile.volumeKeepsDsd.includes(mode));
}
