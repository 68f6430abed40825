import { readFile } from 'node:fs/promises';
import { fileError } from '../errors.ts';
import { parseEqText } from '../formats/eq-text.ts';
import type { SoundProfile } from '../output/sound-profile.ts';
import { printError } from './print.ts';
import type { SoundOptions } from './sound-options.ts';

/** What the options that shape the sound change in a profile. */
export async function soundChanges({ eq }: SoundOptions, _profile: SoundProfile): Promise<Partial<SoundProfile>> {
  if (eq === undefined) return {};
  if (eq === 'off') return { eqEnabled: false };
  const bytes = await readFile(eq).catch((error: unknown) => Promise.reject(fileError(eq, error)));
  const { bands, warnings } = parseEqText(bytes, eq);
  warnings.forEach(printError);
  return { eqEnabled: true, eqBands: bands };
}
