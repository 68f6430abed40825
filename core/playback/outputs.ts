import { EventEmitter } from 'node:events';
import { messageOf, OnebitError } from '../errors.ts';
import { possibleDsd } from '../output/capabilities.ts';
import { listHardware } from '../output/hardware.ts';
import {
  parseProfileFile,
  profileFileText,
  ProfileStore,
  type KnownDevice,
  type StoredOutputs,
} from '../output/profile-store.ts';
import { canCarryDsd, confirmedMode, defaultProfile, type Profile } from '../output/profile.ts';
import type { Device } from '../output/types.ts';
import { VIRTUAL_DAC } from '../output/virtual-dac.ts';
import type { Target } from './route/route.ts';
import type { Output } from './types.ts';

const WATCH_MS = 2000;

export const FIXED_VOLUME_REASON =
  "The volume is bypassed so that the DAC gets the file's bits. Use the amplifier's, or turn on software volume for this output.";

function unplugged(known: KnownDevice): Device {
  return { ...known, address: '', rates: [], bits: [], channels: [], bitsByRate: {}, nativeDsdRates: [], busy: false };
}

/** The outputs that are there, their profiles, and which one is chosen. */
export class Outputs extends EventEmitter<{ change: []; new: [Output] }> {
  readonly #store: ProfileStore;
  readonly #warn: (message: string) => void;
  #devices: Device[] = [VIRTUAL_DAC];
  #outputs: Output[] = [];
  /** A choice and changes for this run alone, from the command line. They are never stored. */
  #override: { device: KnownDevice; changes: Partial<Profile> } | undefined;
  readonly #seen = new Set<string>();
  #timer: NodeJS.Timeout | undefined;

  constructor(dataFolder: string, warn: (message: string) => void) {
    super();
    this.#store = new ProfileStore(dataFolder, warn);
    this.#warn = warn;
  }

  list(): Output[] {
    return this.#outputs;
  }

  /** The chosen output, plugged in or not. Onebit never moves to another by itself. */
  current(): Output {
    return this.#outputs.find((output) => output.current) as Output;
  }

  async refresh(): Promise<Output[]> {
    const first = this.#seen.size === 0;
    this.#devices = [...(await listHardware()), VIRTUAL_DAC];
    this.#rebuild();
    for (const output of this.#outputs) {
      if (!first && !this.#seen.has(output.id) && !output.setUp && canCarryDsd(output)) this.emit('new', output);
      this.#seen.add(output.id);
    }
    return this.#outputs;
  }

  /** Looks for plugging and unplugging until `close`. */
  watch(): void {
    let lastFailure = '';
    const look = async (): Promise<void> => {
      await this.refresh().catch((error: unknown) => {
        if (messageOf(error) !== lastFailure) this.#warn((lastFailure = messageOf(error)));
      });
      this.#timer?.refresh();
    };
    this.#timer = setTimeout(() => void look(), WATCH_MS).unref();
  }

  close(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  /** By its id or its whole name. Part of a name is not enough, as it could be some other device. */
  find(nameOrId: string): Output {
    const exact = this.#outputs.find(({ id, name }) => id === nameOrId || name === nameOrId);
    const alike = this.#outputs.filter(({ name }) => name.toLowerCase() === nameOrId.toLowerCase());
    const output = exact ?? (alike.length === 1 ? alike[0] : undefined);
    if (output) return output;
    const names = this.#outputs.filter(({ connected }) => connected).map(({ name }) => name);
    throw new OnebitError('device-gone', `There is no output named "${nameOrId}". There are: ${names.join(', ')}`);
  }

  /** An output as it is now, ready to be played to. The default is the chosen one. */
  async target(id?: string): Promise<Target> {
    const look = (): Output => (id === undefined ? this.current() : this.find(id));
    this.#rebuild();
    if (!look().connected || look().rates.length === 0) await this.refresh();
    const output = look();
    if (!output.connected)
      throw new OnebitError('device-gone', `${output.name} is not connected. Plug it in, or choose another output.`);
    if (output.busy && output.rates.length === 0) {
      throw new OnebitError(
        'device-busy',
        `${output.name} is in use by another program. Close that, or choose another output.`,
      );
    }
    const { bufferMs } = output.profile;
    const device = this.#devices.find((each) => each.id === output.id) as Device;
    return { device, profile: { ...output.profile, bufferMs: Number(process.env.ONEBIT_BUFFER_MS) || bufferMs } };
  }

  select(id: string): void {
    this.#store.choose(this.find(id));
    this.#rebuild();
  }

  override(id: string, changes: Partial<Profile>): void {
    this.#override = { device: this.find(id), changes };
    this.#rebuild();
  }

  updateProfile(id: string, changes: Partial<Profile>): void {
    const output = this.find(id);
    if (!canCarryDsd(output) && Object.values(changes.confirmed ?? {}).some((multiple) => multiple > 0)) {
      const link = output.link === 'shared' ? 'shared with the system' : 'wireless';
      throw new OnebitError('device-refused', `${output.name} is ${link}, so it cannot be sent DSD`);
    }
    this.#store.change(output.id, changes);
    this.#rebuild();
  }

  forgetProfile(id: string): void {
    this.#store.change(this.find(id).id, null);
    this.#rebuild();
  }

  setVolume(volumeDb: number): void {
    this.#rebuild();
    const { id, profile } = this.current();
    if (profile.volume === 'fixed') throw new OnebitError('invalid', FIXED_VOLUME_REASON);
    if (this.#override) this.override(id, { ...this.#override.changes, volumeDb });
    else this.updateProfile(id, { volumeDb });
  }

  exportProfile(id: string): string {
    const { name, profile } = this.find(id);
    return profileFileText(name, profile);
  }

  importProfile(id: string, bytes: Uint8Array, fileName: string): void {
    this.updateProfile(id, parseProfileFile(bytes, fileName));
  }

  #rebuild(): void {
    const stored = this.#store.read();
    const devices = this.#devices;
    const fallback =
      devices.find(({ backend }) => backend === 'system') ?? devices.find(({ link }) => link === 'direct');
    const chosen = this.#override?.device ?? stored.chosen ?? fallback ?? VIRTUAL_DAC;
    const missing = devices.some(({ id }) => id === chosen.id) ? [] : [unplugged(chosen)];
    const outputs = [...devices, ...missing].map((device) => this.#describe(device, stored, device.id === chosen.id));
    if (JSON.stringify(outputs) === JSON.stringify(this.#outputs)) return;
    this.#outputs = outputs;
    this.emit('change');
  }

  #describe(device: Device, stored: StoredOutputs, current: boolean): Output {
    const saved: Partial<Profile> | undefined = stored.profiles[device.id];
    const profile = { ...defaultProfile(device), ...saved, ...(current ? this.#override?.changes : {}) };
    const setUp = saved?.confirmed !== undefined || device.backend === 'virtual';
    const dsd = setUp || !canCarryDsd(device) ? confirmedMode(profile) : null;
    return {
      ...device,
      current,
      connected: this.#devices.includes(device),
      setUp,
      profile,
      dsd,
      possible: possibleDsd(device),
    };
  }
}
