import { readFile } from 'node:fs/promises';
import { fileError, OnebitError } from '../errors.ts';
import { describeVolume } from '../output/device-volume.ts';
import { setDeviceVolume } from '../output/hardware.ts';
import { parseProfileFile } from '../output/profile-store.ts';
import { confirmationsFor, confirmedMode, type Profile } from '../output/profile.ts';
import type { DsdMode } from '../output/types.ts';
import { handLevelToDevice } from '../playback/device-volume.ts';
import type { Output } from '../playback/types.ts';
import { describeDsd } from './devices.ts';
import { awaitNetworkOutput, endingNetwork } from './network.ts';
import { openOutputs } from './open-outputs.ts';
import { printError, printLine } from './print.ts';
import { soundChanges } from './sound-changes.ts';
import type { SoundOptions } from './sound-options.ts';
import { soundSummary } from './sound-summary.ts';

export interface SetupOptions extends SoundOptions {
  dsd?: DsdMode;
  maxDsd?: string;
  volume?: Profile['volume'];
  deviceVolume?: number;
  lock?: number;
  swap?: (DsdMode | 'none')[];
  buffer?: number;
  maxRate?: number;
  network?: boolean;
  exclusive?: 'on' | 'off';
  fallback?: Profile['dsdFallback'];
  pcmAsDsd?: string;
  corner?: number;
  replayGain?: Profile['replayGain'];
  crossfade?: number;
  import?: string;
  export?: boolean;
  forget?: boolean;
}

function read(path: string): Promise<Buffer> {
  return readFile(path).catch((error: unknown) => Promise.reject(fileError(path, error)));
}

function dsdChanges({ dsd, maxDsd }: SetupOptions, { name, profile, possible, rates }: Output): Partial<Profile> {
  if (dsd === undefined && maxDsd === undefined) return {};
  const mode = dsd ?? confirmedMode(profile);
  if (mode === 'pcm' && dsd === undefined)
    throw new OnebitError('invalid', `${name} has no DSD mode to limit: give --dsd too`);
  // Nothing is known of a device that a sound server is holding.
  if (
    mode !== 'pcm' &&
    rates.length > 0 &&
    possible[mode].length === 0 &&
    (mode !== 'dop-pair' || possible.dop.length === 0)
  ) {
    printError(`${name} was not found to take the rates and depth that ${mode} needs, so DSD will still be converted`);
  }
  const confirmed = confirmationsFor(mode, maxDsd === undefined ? undefined : Number(maxDsd));
  return dsd === undefined ? { confirmed } : { confirmed, dsd48k: true };
}

async function changesFrom(options: SetupOptions, output: Output): Promise<Partial<Profile>> {
  const named: Partial<Profile> = {
    volume: options.volume,
    lockSeconds: options.lock,
    swappedModes: options.swap && [...new Set(options.swap.filter((mode) => mode !== 'none'))],
    bufferMs: options.buffer,
    exclusive: options.exclusive && options.exclusive === 'on',
    maxPcmRate: options.maxRate,
    dsdFallback: options.fallback,
    pcmToDsd: options.pcmAsDsd === undefined ? undefined : Number(options.pcmAsDsd) || 0,
    cornerHz: options.corner,
    replayGain: options.replayGain,
    crossfadeSeconds: options.crossfade,
  };
  const imported = options.import === undefined ? {} : parseProfileFile(await read(options.import), options.import);
  return {
    ...imported,
    ...Object.fromEntries(Object.entries(named).filter(([, value]) => value !== undefined)),
    ...dsdChanges(options, output),
    ...(await soundChanges(options, { ...output.profile, ...imported })),
  };
}

async function setUp(device: string, { network, ...options }: SetupOptions): Promise<void> {
  const outputs = await openOutputs();
  if (network) await awaitNetworkOutput(outputs, device);
  const { id, name } = outputs.find(device);
  if (options.forget) {
    outputs.forgetProfile(id);
    await outputs.saved();
    return printLine(`${name} has no profile now`);
  }
  if (Object.keys(options).length === 0 && process.stdin.isTTY)
    return (await import('./setup-guided.ts')).guidedSetup(outputs, id);

  const changes = await handLevelToDevice(outputs.find(id), await changesFrom(options, outputs.find(id)));
  if (options.deviceVolume !== undefined) changes.deviceDb = options.deviceVolume;
  if (options.deviceVolume !== undefined)
    await setDeviceVolume(outputs.find(id), { db: options.deviceVolume, muted: false });
  if (options.deviceVolume !== undefined || changes.volume === 'device') await outputs.refresh();
  if (Object.keys(changes).length > 0) outputs.updateProfile(id, changes);
  await outputs.saved();
  if (options.export) return void process.stdout.write(outputs.exportProfile(id));
  outputs.select(id);
  await outputs.saved();
  const output = outputs.find(id);
  const own = output.ownVolume ? ` ${describeVolume(name, output.ownVolume)}.` : '';
  printLine(
    `${name} is the current output. DSD: ${describeDsd(output)}. Volume: ${output.profile.volume}.${own}${soundSummary(output.profile)}`,
  );
}

export function setup(device: string, options: SetupOptions): Promise<void> {
  return endingNetwork(setUp(device, options));
}
