import { deviceRefused } from '../native/device-errors.ts';
import { furthestFromUnity, setNoLouder } from '../native/volume-levels.ts';
import type { DeviceVolume, VolumeChange } from '../types.ts';
import { channelCount, type HalDevice } from './devices.ts';
import type { Hal } from './hal.ts';

/** Where a control gives no decibels, its scalar is taken to follow the cube law of most faders, down to here. */
const ESTIMATED_MIN_DB = -60;

/** The volume of one element: 0 is the master, and the channels count from 1. */
interface Control {
  element: number;
  db: number;
  minDb: number;
  /** Only where the decibels are an estimate. */
  scalar?: number;
}

function elementsOf(hal: Hal, device: HalDevice): number[] {
  return Array.from({ length: channelCount(hal, device) + 1 }, (_, element) => element);
}

/** A scalar of 1 is only the top of the range, which may lie above or below 0 dB. */
function controlAt(hal: Hal, object: number, element: number): Control | undefined {
  const db = hal.bytes([object, 'vold', 'outp', element])?.readFloatLE();
  if (db !== undefined)
    return { element, db, minDb: hal.bytes([object, 'vdb#', 'outp', element])?.readDoubleLE() ?? ESTIMATED_MIN_DB };
  const scalar = hal.bytes([object, 'volm', 'outp', element])?.readFloatLE();
  if (scalar === undefined) return undefined;
  return { element, db: Math.max(ESTIMATED_MIN_DB, 60 * Math.log10(scalar)), minDb: ESTIMATED_MIN_DB, scalar };
}

function controlsOf(hal: Hal, device: HalDevice): { master?: Control; channels: Control[] } {
  const [master, ...channels] = elementsOf(hal, device).map((element) => controlAt(hal, device.object, element));
  return { master, channels: channels.filter((control) => control !== undefined) };
}

export function readHalVolume(hal: Hal, device: HalDevice): DeviceVolume | undefined {
  const { master, channels } = controlsOf(hal, device);
  const mutes = elementsOf(hal, device).flatMap(
    (element) => hal.integer([device.object, 'mute', 'outp', element]) ?? [],
  );
  const controls = master ? [master, ...channels] : channels;
  if (controls.length + mutes.length === 0) return undefined;
  const masterDb = master?.db ?? 0;
  const db = furthestFromUnity(channels.length > 0 ? channels.map(({ db }) => db + masterDb) : [masterDb]);
  const scalars = controls.flatMap(({ scalar }) => scalar ?? []);
  const percent = db === 0 ? 100 : Math.min(99, Math.round(100 * Math.min(...scalars)));
  return { db, muted: mutes.some(Boolean), minDb: controls[0]?.minDb ?? 0, ...(scalars.length > 0 && { percent }) };
}

function setControl(hal: Hal, object: number, { element, minDb, scalar }: Control, db: number): boolean {
  return setNoLouder(db, minDb, {
    read: () => controlAt(hal, object, element)?.db,
    write: (level) =>
      scalar === undefined
        ? hal.set([object, 'vold', 'outp', element], Float32Array.of(level))
        : hal.set([object, 'volm', 'outp', element], Float32Array.of(10 ** (level / 60))),
  });
}

/** The master carries the level if there is one. What falls is set first, so that no moment is louder than asked. */
export function setHalVolume(hal: Hal, device: HalDevice, { db, muted }: VolumeChange): void {
  const { object, name } = device;
  const setMutes = (): boolean =>
    elementsOf(hal, device)
      .filter((element) => hal.integer([object, 'mute', 'outp', element]) === Number(!muted))
      .every((element) => hal.set([object, 'mute', 'outp', element], Uint32Array.of(Number(muted))));
  const setLevels = (level: number): boolean => {
    const { master, channels } = controlsOf(hal, device);
    const moves = channels.map((control) => ({ control, to: master ? 0 : level }));
    if (master) moves.push({ control: master, to: level });
    return moves
      .sort((a, b) => a.to - a.control.db - (b.to - b.control.db))
      .every(({ control, to }) => setControl(hal, object, control, to));
  };
  const isDone =
    (muted !== true || setMutes()) && (db === undefined || setLevels(db)) && (muted !== false || setMutes());
  if (!isDone) throw deviceRefused(name, 'macOS would not change its volume');
}
