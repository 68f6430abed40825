import { EventEmitter } from 'node:events';
import { atMost } from '../at-most.ts';
import { messageOf, OnebitError } from '../errors.ts';
import { withinProfile } from '../output/capabilities.ts';
import { asProfiled } from '../output/exclusive-choice.ts';
import { listHardware } from '../output/hardware.ts';
import { parseProfileFile, profileFileText, ProfileStore, type KnownDevice } from '../output/profile-store.ts';
import { canCarryDsd, type Profile } from '../output/profile.ts';
import type { Device, VolumeChange } from '../output/types.ts';
import { VIRTUAL_DAC } from '../output/virtual-dac.ts';
import { DeviceVolumes } from './device-volume.ts';
import { listOutputs, QUIET_START_DB, type Override } from './output-list.ts';
import type { Target } from './route/route.ts';
import type { Output } from './types.ts';

const WATCH_MS = 2000;
/** How long a start waits to learn what `onebit setup` may just have stored. */
const REREAD_MS = 250;

export const FIXED_VOLUME_REASON =
  "The volume is bypassed so that the DAC gets the file's bits. Use the amplifier's, or turn on software volume for this output.";

function targetOf(device: Device, profile: Profile): Target {
  const bufferMs = Number(process.env.ONEBIT_BUFFER_MS) || profile.bufferMs;
  return { device: withinProfile(device, profile), profile: { ...profile, bufferMs } };
}

/** The outputs that are there, their profiles, and which one is chosen. */
export class Outputs extends EventEmitter<{ change: []; new: [Output]; looked: [] }> {
  readonly deviceVolumes: DeviceVolumes = new DeviceVolumes(
    (device) => {
      this.#devices = this.#devices.map((each) => {
        if (each.id !== device.id) return each;
        // A built-in output stays listed as shared, whichever way it is played.
        return each.link === device.link ? device : { ...each, ownVolume: device.ownVolume };
      });
      this.#rebuild();
    },
    (id, deviceDb) => this.find(id).profile.volume === 'device' && this.updateProfile(id, { deviceDb }),
  );
  readonly #store: ProfileStore;
  readonly #warn: (message: string) => void;
  #devices: Device[] = [VIRTUAL_DAC];
  #outputs: Output[] = [];
  #override: Override | undefined;
  /** The output that has been played to though none was chosen. */
  #standIn: KnownDevice | undefined;
  #problemTold: string | undefined;
  readonly #seen = new Set<string>();
  #timer: NodeJS.Timeout | undefined;

  constructor(dataFolder: string, warn: (message: string) => void) {
    super();
    this.#store = new ProfileStore(dataFolder, warn);
    this.#warn = warn;
    this.#outputs = this.#list();
  }

  /** Why the profiles cannot be read. Nothing is played meanwhile, as its output and its level would be guesses. */
  get problem(): OnebitError | undefined {
    const { problem } = this.#store;
    const cure = 'Nothing plays until it is mended, or an output is chosen afresh.';
    return problem && new OnebitError('damaged', `${problem.message}. ${cure}`);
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
    const [hardware] = await Promise.all([listHardware(), atMost(REREAD_MS, this.#store.sync())]);
    this.#devices = [...hardware, VIRTUAL_DAC];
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
      this.emit('looked');
      this.#timer?.refresh();
    };
    this.#timer = setTimeout(() => void look(), WATCH_MS).unref();
  }

  close(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.deviceVolumes.rest();
  }

  /** Changes take effect at once. This ends when they are on the disk, or a warning has said why not. */
  async saved(): Promise<void> {
    await this.#store.sync();
    this.#rebuild();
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
    await atMost(REREAD_MS, this.saved());
    if (!look().connected || look().rates.length === 0) await this.refresh();
    if (this.problem) throw this.problem;
    const output = look();
    if (id === undefined && output.backend !== 'virtual') this.#standIn = output;
    const device = await this.deviceVolumes.prepare(this.#deviceOf(output), output.profile);
    // The volume may have been turned down meanwhile.
    return targetOf(device, this.find(output.id).profile);
  }

  /** The chosen output as last seen, if it is there. */
  targetNow(): Target | undefined {
    const output = this.current();
    return output.connected && !this.problem ? targetOf(this.#deviceOf(output), output.profile) : undefined;
  }

  /** Whether the listener has set this for the chosen output, so that it is no default. */
  isSet(field: keyof Profile): boolean {
    return this.#fieldsSet(this.current().id)[field] !== undefined;
  }

  select(id: string): void {
    const output = this.find(id);
    // To choose the output that is already playing is not to turn it up.
    if (
      output.id === this.#standIn?.id &&
      output.current &&
      !canCarryDsd(output) &&
      !this.isSet('volumeDb') &&
      output.profile.volumeDb < 0
    )
      this.#store.changeProfile(output.id, { volumeDb: QUIET_START_DB });
    this.#store.choose(output);
    this.#rebuild();
  }

  /** For this run alone, from the command line. With no id, the output is still the stored choice. */
  override(id: string | undefined, changes: Partial<Profile>): void {
    this.#override = { device: id === undefined ? undefined : this.find(id), changes };
    this.#rebuild();
  }

  updateProfile(id: string, changes: Partial<Profile>): void {
    const output = this.find(id);
    const device = asProfiled(output, { ...this.#fieldsSet(output.id), ...changes });
    if (!canCarryDsd(device) && Object.values(changes.confirmed ?? {}).some((multiple) => multiple > 0)) {
      const link = output.link === 'shared' ? 'shared with the system' : 'wireless';
      throw new OnebitError('device-refused', `${output.name} is ${link}, so it cannot be sent DSD`);
    }
    this.#store.changeProfile(output.id, changes);
    this.#rebuild();
  }

  forgetProfile(id: string): void {
    this.#store.changeProfile(this.find(id).id, null);
    this.#rebuild();
  }

  /** A software volume has changed before this returns. */
  async setVolume(volumeDb: number): Promise<void> {
    if (this.current().profile.volume === 'fixed') await atMost(REREAD_MS, this.saved());
    const { id, profile } = this.current();
    if (profile.volume === 'fixed') throw new OnebitError('invalid', FIXED_VOLUME_REASON);
    if (profile.volume === 'device') await this.setDeviceVolume(id, { db: volumeDb });
    else if (this.#override) this.override(this.#override.device?.id, { ...this.#override.changes, volumeDb });
    else this.updateProfile(id, { volumeDb });
  }

  async setDeviceVolume(id: string, change: VolumeChange): Promise<void> {
    await this.deviceVolumes.set(this.#deviceOf(this.find(id)), change);
  }

  exportProfile(id: string): string {
    const { name, profile } = this.find(id);
    return profileFileText(name, profile);
  }

  /** Someone else's profile never turns the volume up. */
  importProfile(id: string, bytes: Uint8Array, fileName: string): void {
    const imported = parseProfileFile(bytes, fileName);
    const { volume, volumeDb } = this.find(id).profile;
    const importedDb = imported.volume === 'software' ? (imported.volumeDb ?? volumeDb) : 0;
    this.updateProfile(
      id,
      volume === 'software' && importedDb > volumeDb ? { ...imported, volume, volumeDb } : imported,
    );
  }

  #deviceOf({ id, name }: Output): Device {
    const device = this.#devices.find((each) => each.id === id);
    if (device) return asProfiled(device, this.#fieldsSet(id));
    throw new OnebitError('device-gone', `${name} is not connected. Plug it in, or choose another output.`);
  }

  #fieldsSet(id: string): Partial<Profile> {
    return { ...this.#store.value.profiles[id], ...(id === this.current().id ? this.#override?.changes : {}) };
  }

  #list(): Output[] {
    return listOutputs(this.#devices, this.#store.value, this.#override, this.#standIn);
  }

  #rebuild(): void {
    const outputs = this.#list();
    const problem = this.problem?.message;
    if (problem === this.#problemTold && JSON.stringify(outputs) === JSON.stringify(this.#outputs)) return;
    if (problem && problem !== this.#problemTold) this.#warn(problem);
    this.#problemTold = problem;
    this.#outputs = outputs;
    this.emit('change');
  }
}
