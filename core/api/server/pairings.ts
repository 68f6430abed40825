import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { z } from 'zod';
import { readJsonFile, writeJsonFile } from '../../json-file.ts';
import { digestOf, newToken } from './token.ts';

const DEFAULT_PORT = 2823;
const INVITATION_MS = 10 * 60_000;
/** So that a page of covers does not write the file once for each. */
const SEEN_STEP_MS = 60_000;

const pairingSchema = z.object({
  id: z.string(),
  name: z.string(),
  digest: z.string(),
  pairedAt: z.number(),
  lastSeenAt: z.number(),
});

const fileSchema = z.object({
  version: z.literal(1),
  enabled: z.boolean(),
  port: z.int().min(0).max(65_535),
  pairings: z.array(pairingSchema),
});

type RemoteFile = z.infer<typeof fileSchema>;

const DEVICE_NAMES: [RegExp, string][] = [
  [/iPhone/, 'iPhone'],
  [/iPad/, 'iPad'],
  [/Android.*Mobile/, 'Android phone'],
  [/Android/, 'Android tablet'],
  [/Macintosh/, 'Mac or iPad'],
  [/Windows/, 'Windows PC'],
  [/Linux|CrOS/, 'Linux computer'],
];

/** What the remote remembers. Of a device's token only the digest is stored. */
export class Pairings {
  readonly #path: string;
  #file: RemoteFile;
  #invitations: { id: string; digest: string; expiresAt: number }[] = [];

  constructor(dataFolder: string, onDamage: (message: string) => void) {
    this.#path = join(dataFolder, 'remote.json');
    const stored = readJsonFile(this.#path, (value) => fileSchema.parse(value), onDamage);
    this.#file = stored ?? { version: 1, enabled: false, port: DEFAULT_PORT, pairings: [] };
  }

  get stored(): Readonly<RemoteFile> {
    return this.#file;
  }

  save(changes: Partial<RemoteFile>): void {
    const file = { ...this.#file, ...changes };
    writeJsonFile(this.#path, file);
    this.#file = file;
  }

  /** A token that becomes a pairing when it is first used, and lapses if it is not. */
  invite(): { id: string; token: string; expiresAt: number } {
    const [id, token, expiresAt] = [randomUUID(), newToken(), Date.now() + INVITATION_MS];
    this.#invitations = this.#invitations.filter((other) => other.expiresAt > Date.now());
    this.#invitations.push({ id, digest: digestOf(token), expiresAt });
    return { id, token, expiresAt };
  }

  /** The id of the pairing that the token belongs to. */
  recognise(token: string, userAgent: string): string | undefined {
    const [digest, now] = [digestOf(token), Date.now()];
    const { pairings } = this.#file;
    const known = pairings.find((pairing) => pairing.digest === digest);
    if (known) {
      if (now - known.lastSeenAt > SEEN_STEP_MS) this.#noteSeen(known, now);
      return known.id;
    }
    const id = this.#invitations.find((other) => other.digest === digest && other.expiresAt > now)?.id;
    const name = DEVICE_NAMES.find(([pattern]) => pattern.test(userAgent))?.[1] ?? 'Device';
    if (id) this.save({ pairings: [...pairings, { id, name, digest, pairedAt: now, lastSeenAt: now }] });
    return id;
  }

  revoke(id: string): void {
    this.#invitations = this.#invitations.filter((invitation) => invitation.id !== id);
    this.save({ pairings: this.#file.pairings.filter((pairing) => pairing.id !== id) });
  }

  #noteSeen(pairing: z.infer<typeof pairingSchema>, now: number): void {
    pairing.lastSeenAt = now;
    try {
      this.save({});
    } catch {
      // A full disk is no reason to lock the device out. The time goes with the next save.
    }
  }
}
