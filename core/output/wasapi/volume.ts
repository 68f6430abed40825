import { furthestFromUnity, setNoLouder } from '../native/volume-levels.ts';
import type { DeviceVolume, VolumeChange } from '../types.ts';
import { guid, type ComObject } from './com.ts';

export const ENDPOINT_VOLUME: Buffer = guid('5cdf2c82-841e-4546-9722-0cf74078229a');

const VOLUME = {
  channelCount: 5,
  setMaster: 6,
  master: 8,
  setChannel: 10,
  channel: 12,
  setMute: 14,
  mute: 15,
  hardwareSupport: 19,
  range: 20,
};
const [HARDWARE_VOLUME, HARDWARE_MUTE] = [1, 2];

/** Exclusive mode bypasses the controls that Windows makes in software. If it will not say which these are, they count. */
function inHardware(control: ComObject): { hasVolume: boolean; hasMute: boolean } {
  const support = Number(control.get(VOLUME.hardwareSupport) ?? HARDWARE_VOLUME | HARDWARE_MUTE);
  return { hasVolume: (support & HARDWARE_VOLUME) !== 0, hasMute: (support & HARDWARE_MUTE) !== 0 };
}

function levelOf(control: ComObject, slot: number, ...channel: number[]): number | undefined {
  const level = Buffer.alloc(4);
  return control.call(slot, ...channel, level) === 0 ? level.readFloatLE() : undefined;
}

function channelsOf(control: ComObject): number[] {
  return Array.from({ length: Number(control.get(VOLUME.channelCount) ?? 0) }, (_, channel) => channel);
}

function lowestLevel(control: ComObject): number {
  const [lowest, highest, step] = [Buffer.alloc(4), Buffer.alloc(4), Buffer.alloc(4)];
  return control.call(VOLUME.range, lowest, highest, step) === 0 ? lowest.readFloatLE() : 0;
}

/** From an IAudioEndpointVolume. Its channels' levels are whole ones, not added to the master's. */
export function readEndpointVolume(control: ComObject): DeviceVolume | undefined {
  const { hasVolume, hasMute } = inHardware(control);
  if (!hasVolume && !hasMute) return undefined;
  const muted = hasMute && Boolean(control.get(VOLUME.mute));
  if (!hasVolume) return { db: 0, muted, minDb: 0 };
  const levels = [
    levelOf(control, VOLUME.master),
    ...channelsOf(control).map((channel) => levelOf(control, VOLUME.channel, channel)),
  ].filter((level) => level !== undefined);
  return levels.length > 0 ? { db: furthestFromUnity(levels), muted, minDb: lowestLevel(control) } : undefined;
}

/** The master keeps the balance as it is, so each channel is then brought level with it. False if Windows refuses. */
export function setEndpointVolume(control: ComObject, { db, muted }: VolumeChange): boolean {
  // A call that changes nothing answers 1, which is success too.
  const succeeds = (...call: Parameters<ComObject['call']>): boolean => control.call(...call) <= 1;
  const setMute = (): boolean => succeeds(VOLUME.setMute, Number(muted), null);
  const setLevel = (level: number): boolean =>
    setNoLouder(level, lowestLevel(control), {
      read: () => levelOf(control, VOLUME.master),
      write: (float) => succeeds(VOLUME.setMaster, { float }, null),
    }) &&
    channelsOf(control).every((channel) =>
      succeeds(VOLUME.setChannel, channel, { float: levelOf(control, VOLUME.master) ?? level }, null),
    );
  return (muted !== true || setMute()) && (db === undefined || setLevel(db)) && (muted !== false || setMute());
}
