import { join } from 'node:path';
import { z } from 'zod';
import { readJsonFile, writeJsonFile } from '../core/json-file.ts';
import { dataFolder } from '../core/paths.ts';

const schema = z.object({
  version: z.literal(1),
  checkForUpdates: z.boolean().default(false),
  /** The version that the daily check last spoke of. */
  toldOf: z.string().default(''),
  askedForMediaKeys: z.boolean().default(false),
});

type Preferences = z.infer<typeof schema>;

const file = (): string => join(dataFolder(), 'desktop.json');
let known: Preferences | undefined;

/** What only the desktop app remembers. */
export function preferences(): Preferences {
  return (known ??=
    readJsonFile(file(), (value) => schema.parse(value), console.error) ?? schema.parse({ version: 1 }));
}

/** A change that cannot be saved still holds for this run. */
export function prefer(changes: Partial<Preferences>): void {
  known = { ...preferences(), ...changes };
  try {
    writeJsonFile(file(), known);
  } catch (error) {
    console.error(error);
  }
}
