import { createHash } from 'node:crypto';
import { readdirSync, rmSync } from 'node:fs';
import { uptime } from 'node:os';
import { join } from 'node:path';
import { readJsonFile, writeJsonFile } from '../../json-file.ts';
import { isProcessAlive } from '../../process-alive.ts';
import { settles } from '../native/settles.ts';
import { hogOwner, listDevices, nominalRate, NOT_HOGGED } from './devices.ts';
import type { HalDevice } from './devices.ts';
import type { Hal } from './hal.ts';
import { isSameFormat } from './stream-format.ts';

/** How a device was set before Onebit changed it. A file holds this for as long as the change stands. */
export interface SavedSettings {
  version: 1;
  id: string;
  pid: number;
  /** Milliseconds since 1970. A process id from before the last start of the computer means nothing. */
  savedAt: number;
  rate: number;
  /** Each stream's physical format, in hexadecimal. */
  formats: string[];
}

export async function setPhysicalFormat(hal: Hal, stream: number, format: Buffer): Promise<boolean> {
  if (hal.bytes([stream, 'pft '])?.equals(format)) return true;
  const isDone = (): boolean => isSameFormat(format, hal.bytes([stream, 'pft ']));
  return hal.set([stream, 'pft '], format) ? settles(isDone) : isDone();
}

export async function setNominalRate(hal: Hal, object: number, rate: number): Promise<boolean> {
  const isDone = (): boolean => nominalRate(hal, object) === rate;
  return isDone() || (hal.set([object, 'nsrt'], Float64Array.of(rate)) && settles(isDone));
}

function folderIn(dataFolder: string): string {
  return join(dataFolder, 'device-settings');
}

function fileFor(dataFolder: string, id: string): string {
  return join(folderIn(dataFolder), `${createHash('sha256').update(id).digest('hex').slice(0, 16)}.json`);
}

function check(value: unknown): SavedSettings {
  const { version, id, pid, savedAt, rate, formats } = value as SavedSettings;
  const wellFormed = formats.every((format) => /^[0-9a-f]{80}$/.test(format)) && typeof id === 'string';
  if (version !== 1 || !wellFormed || ![pid, savedAt, rate].every((number) => number > 0)) throw new TypeError();
  return value as SavedSettings;
}

/** Settings that a crashed run left on record are the user's own, and the device's present ones are not. */
export function saveSettings(hal: Hal, device: HalDevice, dataFolder: string): SavedSettings {
  const file = fileFor(dataFolder, device.id);
  const { rate, formats } = readJsonFile(file, check) ?? {
    rate: nominalRate(hal, device.object) ?? 44100,
    formats: device.streams.flatMap((stream) => hal.bytes([stream, 'pft '])?.toString('hex') ?? []),
  };
  const saved: SavedSettings = { version: 1, id: device.id, pid: process.pid, savedAt: Date.now(), rate, formats };
  writeJsonFile(file, saved);
  return saved;
}

/** The record stays if the device has gone, for the next time that it is there. */
export async function restoreSettings(
  hal: Hal,
  device: HalDevice,
  saved: SavedSettings,
  dataFolder: string,
): Promise<void> {
  if (!hal.integer([device.object, 'livn'])) return;
  for (const [index, format] of saved.formats.slice(0, device.streams.length).entries())
    await setPhysicalFormat(hal, device.streams[index], Buffer.from(format, 'hex'));
  await setNominalRate(hal, device.object, saved.rate);
  rmSync(fileFor(dataFolder, saved.id), { force: true });
}

function isStillRunning({ pid, savedAt }: SavedSettings): boolean {
  return savedAt >= Date.now() - 1000 * uptime() && isProcessAlive(pid);
}

function recordsIn(dataFolder: string): SavedSettings[] {
  try {
    const files = readdirSync(folderIn(dataFolder)).filter((file) => file.endsWith('.json'));
    return files.flatMap((file) => readJsonFile(join(folderIn(dataFolder), file), check) ?? []);
  } catch {
    return [];
  }
}

/** It leaves alone a device that another run of Onebit, or another program, is using. */
export async function restoreAbandonedSettings(hal: Hal, dataFolder: string): Promise<void> {
  for (const saved of recordsIn(dataFolder)) {
    const device = listDevices(hal, 'outp').find(({ id }) => id === saved.id);
    if (!device || isStillRunning(saved)) continue;
    // macOS takes a moment to notice that the owner has died.
    await settles(() => hogOwner(hal, device.object) !== saved.pid);
    if ((hogOwner(hal, device.object) ?? NOT_HOGGED) === NOT_HOGGED)
      await restoreSettings(hal, device, saved, dataFolder);
  }
}
