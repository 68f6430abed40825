import { join } from 'node:path';
import { z } from 'zod';
import { StoredFile } from '../stored-file.ts';

export interface Settings {
  /** False is the strict setting: pause, seek, skip and stop then cut with no fade. */
  fades: boolean;
  /** How long a pause lasts before the device is let go. 0 keeps it. */
  releaseAfterSeconds: number;
  theme: 'system' | 'dark' | 'light';
  /** Whether streamers on the network are looked for. */
  networkOutputs: boolean;
}

export const settingsChangesSchema = z
  .object({
    fades: z.boolean(),
    releaseAfterSeconds: z.number().min(0).max(86_400),
    theme: z.enum(['system', 'dark', 'light']),
  })
  .partial();

const storedSchema = settingsChangesSchema.extend({ networkOutputs: z.boolean().optional() });

const DEFAULTS: Settings = { fades: true, releaseAfterSeconds: 300, theme: 'system', networkOutputs: false };

/** settings.json. */
export class SettingsStore {
  readonly #file: StoredFile<Settings & { version: 1 }>;

  constructor(dataFolder: string, warn: (message: string) => void) {
    const empty = { version: 1, ...DEFAULTS } as const;
    const check = (value: unknown): Settings & { version: 1 } => ({ ...empty, ...storedSchema.parse(value) });
    this.#file = new StoredFile({ path: join(dataFolder, 'settings.json'), check, empty, warn });
    if (this.#file.problem) warn(`${this.#file.problem.message}, so the default settings are used`);
  }

  get(): Settings {
    const { version: _, ...settings } = this.#file.value;
    return settings;
  }

  update(changes: Partial<Settings>): Settings {
    this.#file.change(Object.keys(changes).join(), (settings) => ({ ...settings, ...changes }));
    return this.get();
  }

  saved(): Promise<void> {
    return this.#file.sync();
  }
}
