import { parseEqFile, readEqFile } from '../../formats/eq-file.ts';
import { readFilter } from '../../formats/filter/read-filter.ts';
import type { SoundSettings } from '../../output/sound-profile.ts';
import { FilterStore } from '../filter-store.ts';

export type SoundFile =
  | { kind: 'filter'; path: string; rate?: number }
  /** With `bytes`, the path is only a name. */
  | { kind: 'eq'; path: string; bytes?: Uint8Array };

export interface ImportedSound {
  changes: Partial<SoundSettings>;
  warnings: string[];
}

/** Reads a file, keeps a copy of any filter in it, and gives what turns it on. */
export async function importSound(file: SoundFile, dataFolder: string): Promise<ImportedSound> {
  const store = new FilterStore(dataFolder);
  if (file.kind === 'filter') {
    const { filter, warnings } = await readFilter(file.path, file.rate);
    return { changes: { convolutionEnabled: true, convolution: await store.save(filter) }, warnings };
  }
  const { bands, channels, filter, warnings } = await (file.bytes
    ? parseEqFile(file.bytes, file.path)
    : readEqFile(file.path));
  const eqFilter = filter && (await store.save(filter));
  return { changes: { eqEnabled: true, eqBands: bands, eqChannels: channels, eqFilter }, warnings };
}
