import { isDeepStrictEqual } from 'node:util';
import pLimit from 'p-limit';
import { OnebitError } from '../errors.ts';
import { altersSamples, describeUnity, describeVolume, hasSettableVolume } from '../output/device-volume.ts';
import { prepareDevice, readDeviceVolume, setDeviceVolume } from '../output/hardware.ts';
import { MIN_VOLUME_DB } from '../output/profile-schema.ts';
import type { Profile } from '../output/profile.ts';
import type { Device, VolumeChange } from '../output/types.ts';
import { atUnity } from './route/device-volume.ts';
import { planRoute } from './route/plan.ts';
import type { Route, Target } from './route/route.ts';
import type { VolumeWarning } from './types.ts';

/** DoP is hiss from the moment that the volume moves until this notices. */
const WATCH_MS = 100;

/** Keeps what is known of the devices' own volumes fresh, and moves them on the listener's word. */
export class DeviceVolumes {
  readonly #adopt: (device: Device) => void;
  readonly #remember: (id: string, deviceDb: number) => void;
  #watched: Device | undefined;
  #timer: NodeJS.Timeout | undefined;
  readonly #inTurn = pLimit(1);
  readonly #wanted = new Map<string, VolumeChange>();

  /** `adopt` is given a device whenever it is found to have changed, and `remember` each level that the listener sets. */
  constructor(adopt: (device: Device) => void, remember: (id: string, deviceDb: number) => void = () => {}) {
    this.#adopt = adopt;
    this.#remember = remember;
  }

  /** The device as it is now, ready to be played to. Its volume is then watched until `rest`. */
  async prepare(listed: Device, profile: Profile): Promise<Device> {
    let device = await prepareDevice(listed);
    // A sound server puts back its own level whenever it gets the card, and that may be far louder.
    const limitDb = profile.volume === 'device' && this.#watched?.id !== listed.id ? profile.deviceDb : null;
    if (limitDb !== null && hasSettableVolume(device) && (device.ownVolume?.db ?? 0) > limitDb) {
      await setDeviceVolume(device, { db: limitDb });
      device = await prepareDevice(device);
    }
    if (!isDeepStrictEqual(device, listed)) this.#adopt(device);
    if (profile.volume === 'device' && !hasSettableVolume(device)) {
      throw new OnebitError(
        'device-refused',
        `${device.name} is set to use its own volume, which cannot be read. Choose another kind of volume for it.`,
      );
    }
    this.rest();
    this.#watched = device;
    if (device.ownVolume) this.#lookSoon();
    return device;
  }

  rest(): void {
    clearTimeout(this.#timer);
    this.#watched = undefined;
  }

  /** A dragged slider asks faster than a device answers, so only the latest wish is carried out. */
  set(device: Device, change: VolumeChange): Promise<void> {
    this.#wanted.set(device.id, { ...this.#wanted.get(device.id), ...change });
    return this.#inTurn(async () => {
      const wanted = this.#wanted.get(device.id);
      if (!wanted) return;
      this.#wanted.delete(device.id);
      await setDeviceVolume(device, wanted);
      await this.#look({ ...device, ownVolume: undefined });
    });
  }

  #lookSoon(): void {
    const timer = setTimeout(async () => {
      // A device that has gone is the output thread's to report.
      if (this.#watched) await this.#look(this.#watched).catch(() => {});
      if (this.#watched && this.#timer === timer) timer.refresh();
    }, WATCH_MS).unref();
    this.#timer = timer;
  }

  async #look(device: Device): Promise<void> {
    const ownVolume = await readDeviceVolume(device);
    if (!ownVolume || isDeepStrictEqual(ownVolume, device.ownVolume)) return;
    if (this.#watched?.id === device.id) this.#watched = { ...this.#watched, ownVolume };
    this.#adopt({ ...device, ownVolume });
    this.#remember(device.id, Math.min(0, Math.max(MIN_VOLUME_DB, ownVolume.db)));
  }
}

/** Gives the changes to store. A level that passes from Onebit's gain to the device's control must not rise. */
export async function handLevelToDevice(
  output: Device & { profile: Profile },
  changes: Partial<Profile>,
): Promise<Partial<Profile>> {
  const { name, ownVolume, profile } = output;
  if (changes.volume !== 'device' || profile.volume === 'device') return changes;
  if (!ownVolume || !hasSettableVolume(output))
    throw new OnebitError('device-refused', `${name} has no volume control of its own that Onebit can move`);
  const gainDb = profile.volume === 'software' ? profile.volumeDb : 0;
  const deviceDb = Math.max(ownVolume.minDb, MIN_VOLUME_DB, Math.min(0, ownVolume.db) + gainDb);
  if (gainDb < 0) await setDeviceVolume(output, { db: deviceDb });
  return { ...changes, deviceDb };
}

/** A listener who has chosen the device's own volume is not warned about PCM, unless nothing can be heard. */
export function volumeWarning(route: Route | undefined, target: Target | undefined): VolumeWarning | null {
  const volume = target?.device.ownVolume;
  if (!route || !target || !altersSamples(volume)) return null;
  const { device, profile } = target;
  const costsDsd = route.wire.mode === 'pcm' && planRoute(route.source, atUnity(target)).wire.mode !== 'pcm';
  if (profile.volume === 'device' && !costsDsd && !volume.muted) return null;
  const outcome = costsDsd
    ? 'That can turn DSD into hiss, so the music is sent as PCM.'
    : volume.muted
      ? 'Nothing will be heard.'
      : 'The music is not bit-perfect.';
  return {
    outputId: device.id,
    message: `${describeVolume(device.name, volume)}. ${outcome}`,
    offer: hasSettableVolume(device) || volume.db === 0 ? describeUnity(volume) : null,
  };
}
