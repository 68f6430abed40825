import { join } from 'node:path';
import { z } from 'zod';
import { messageOf, OnebitError } from '../errors.ts';
import { parseJson } from '../json-file.ts';
import { StoredFile } from '../stored-file.ts';
import { profileChangesSchema } from './profile-schema.ts';
import type { Profile } from './profile.ts';
import { BACKENDS, LINKS, type Device } from './types.ts';

/** Enough of a device to show it while it is unplugged. */
export type KnownDevice = Pick<Device, 'id' | 'name' | 'backend' | 'link'>;

const storedSchema = z.object({
  version: z.literal(1),
  chosen: z
    .object({
      id: z.string(),
      name: z.string(),
      backend: z.enum(BACKENDS),
      link: z.enum(LINKS),
    })
    .nullable(),
  /** By device id. Only what has been set is stored. A misspelt `volumeDb` must not pass for one that is not set. */
  profiles: z.record(z.string(), profileChangesSchema.strict()),
  profilesWereLost: z.boolean().optional(),
});

export interface StoredOutputs {
  version: 1;
  chosen: KnownDevice | null;
  profiles: Record<string, Partial<Profile>>;
  /** A damaged file was set aside, so an output with no volume of its own may have had one. */
  profilesWereLost?: boolean;
}

const EMPTY: StoredOutputs = { version: 1, chosen: null, profiles: {} };

/** outputs.json. `onebit setup` may change it beside the running app. A damaged one stays until a change replaces it. */
export class ProfileStore extends StoredFile<StoredOutputs> {
  constructor(dataFolder: string, warn: (message: string) => void) {
    super({
      path: join(dataFolder, 'outputs.json'),
      check: (value) => storedSchema.parse(value),
      empty: EMPTY,
      afterDamage: { ...EMPTY, profilesWereLost: true },
      warn,
    });
  }

  choose({ id, name, backend, link }: KnownDevice): void {
    this.change('chosen', (stored) => ({ ...stored, chosen: { id, name, backend, link } }));
  }

  /** Null forgets the profile. */
  changeProfile(id: string, changes: Partial<Profile> | null): void {
    this.change(JSON.stringify([id, changes && Object.keys(changes)]), (stored) => {
      const { [id]: old, ...others } = stored.profiles;
      return { ...stored, profiles: changes ? { ...stored.profiles, [id]: { ...old, ...changes } } : others };
    });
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
