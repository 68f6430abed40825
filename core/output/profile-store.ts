import { join } from 'node:path';
import { z } from 'zod';
import { messageOf, OnebitError } from '../errors.ts';
import { parseJson, readJsonFile, writeJsonFile } from '../json-file.ts';
import { profileChangesSchema } from './profile-schema.ts';
import type { Profile } from './profile.ts';
import { BACKENDS, type Device } from './types.ts';

/** Enough of a device to show it while it is unplugged. */
export type KnownDevice = Pick<Device, 'id' | 'name' | 'backend' | 'link'>;

const storedSchema = z.object({
  version: z.literal(1),
  chosen: z
    .object({
      id: z.string(),
      name: z.string(),
      backend: z.enum(BACKENDS),
      link: z.enum(['direct', 'plugin', 'shared', 'wireless']),
    })
    .nullable(),
  /** By device id. Only what has been set is stored. */
  profiles: z.record(z.string(), profileChangesSchema),
});

export interface StoredOutputs {
  version: 1;
  chosen: KnownDevice | null;
  profiles: Record<string, Partial<Profile>>;
}

/** outputs.json. It is read at every use, since `onebit setup` may change it beside the running app. */
export class ProfileStore {
  readonly #path: string;
  readonly #onDamage: (message: string) => void;

  constructor(dataFolder: string, onDamage: (message: string) => void) {
    this.#path = join(dataFolder, 'outputs.json');
    this.#onDamage = onDamage;
  }

  read(): StoredOutputs {
    const stored = readJsonFile(this.#path, (value) => storedSchema.parse(value), this.#onDamage);
    return stored ?? { version: 1, chosen: null, profiles: {} };
  }

  choose({ id, name, backend, link }: KnownDevice): void {
    writeJsonFile(this.#path, { ...this.read(), chosen: { id, name, backend, link } });
  }

  /** Null forgets the profile. */
  change(id: string, changes: Partial<Profile> | null): void {
    const stored = this.read();
    if (changes) stored.profiles[id] = { ...stored.profiles[id], ...changes };
    else delete stored.profiles[id];
    writeJsonFile(this.#path, stored);
  }
}

const FILE_KIND = 'onebit-profile';
const MAX_PROFILE_BYTES = 1024 * 1024;
const fileSchema = z.object({ kind: z.literal(FILE_KIND), version: z.literal(1), profile: profileChangesSchema });

export function profileFileText(deviceName: string, profile: Profile): string {
  return `${JSON.stringify({ kind: FILE_KIND, version: 1, device: deviceName, profile }, null, 2)}\n`;
}

export function parseProfileFile(bytes: Uint8Array, fileName: string): Partial<Profile> {
  if (bytes.length > MAX_PROFILE_BYTES) throw new OnebitError('limit', `${fileName}: a profile cannot be over 1 MiB`);
  let value: unknown;
  try {
    value = parseJson(bytes);
  } catch (error) {
    const cause = messageOf(error).replaceAll(/\s+/g, ' ');
    throw new OnebitError('invalid', `${fileName}: it is not a Onebit profile, which is JSON in Unicode (${cause})`);
  }
  const { data, error } = fileSchema.safeParse(value);
  // A test passed on someone else's system proves nothing about this one.
  if (data) return { ...data.profile, verifiedAt: null };
  const [{ path, message }] = error.issues;
  throw new OnebitError('invalid', `${fileName}: it is not a valid Onebit profile (${path.join('.')}: ${message})`);
}
