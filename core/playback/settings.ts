import { join } from 'node:path';
import { z } from 'zod';
import { readJsonFile, writeJsonFile } from '../json-file.ts';

export interface Settings {
  /** False is the strict setting: pause, seek, skip and stop then cut with no fade. */
  fades: boolean;
  /** How long a pause lasts before the device is let go. 0 keeps it. */
  releaseAfterSeconds: number;
  theme: 'system' | 'dark' | 'light';
}

export const settingsChangesSchema = z
  .object({
    fades: z.boolean(),
    releaseAfterSeconds: z.number().min(0).max(86_400),
    theme: z.enum(['system', 'dark', 'light']),
  })
  .partial();

const DEFAULTS: Settings = { fades: true, releaseAfterSeconds: 300, theme: 'system' };

/** settings.json. It is read at every use, since another Onebit process may have changed it. */
export class SettingsStore {
  readonly #path: string;
  readonly #onDamage: (message: string) => void;

  constructor(dataFolder: string, onDamage: (message: string) => void) {
    this.#path = join(dataFolder, 'settings.json');
    this.#onDamage = onDamage;
  }

  get(): Settings {
    return { ...DEFAULTS, ...readJsonFile(this.#path, (value) => settingsChangesSchema.parse(value), this.#onDamage) };
  }

  update(changes: Partial<Settings>): Settings {
    const settings = { ...this.get(), ...changes };
    writeJsonFile(this.#path, { version: 1, ...settings });
    return settings;
  }
}
