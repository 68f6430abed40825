import { readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Filter, FilterCurve, LoadFilter } from '../dsp/convolution/filter.ts';
import type { FilterRef } from '../dsp/effects.ts';
import { fileError, OnebitError } from '../errors.ts';
import { makeFolder } from '../folders.ts';
import { decodeFilter, encodeFilter, headerOf, idOf } from '../formats/filter/stored-filter.ts';
import { replaceFile } from '../replace-file.ts';

/** Enough for the equaliser's filter and the room's, on both sides of a switch. */
const KEPT_FILTERS = 4;

function lost({ name }: FilterRef, cause: unknown): OnebitError {
  const message = `${name}: Onebit's copy of this filter is missing or damaged. Load the filter again, or turn it off.`;
  return new OnebitError('missing', message, { cause });
}

/** The folder of Onebit's own copies of filters. A file is named by the hash of its contents, and never changes. */
export class FilterStore {
  readonly #folder: string;
  #kept: Filter[] = [];

  constructor(dataFolder: string) {
    this.#folder = join(dataFolder, 'filters');
  }

  async save(filter: Filter): Promise<FilterRef> {
    await makeFolder(this.#folder).catch((error: unknown) => Promise.reject(fileError(this.#folder, error)));
    await replaceFile(this.#pathOf(filter.ref), encodeFilter(filter));
    return filter.ref;
  }

  readonly load: LoadFilter = (ref) => {
    const filter = this.#kept.find((kept) => kept.ref.id === ref.id) ?? this.#read(ref);
    this.#kept = [filter, ...this.#kept.filter((kept) => kept !== filter)].slice(0, KEPT_FILTERS);
    return filter;
  };

  async curves(ref: FilterRef): Promise<FilterCurve[]> {
    try {
      return headerOf(await readFile(this.#pathOf(ref))).curves;
    } catch (error) {
      throw lost(ref, error);
    }
  }

  #pathOf({ id }: FilterRef): string {
    return join(this.#folder, `${id}.filter`);
  }

  #read(ref: FilterRef): Filter {
    try {
      const bytes = readFileSync(this.#pathOf(ref));
      if (idOf(bytes) !== ref.id) throw new Error('its contents have changed');
      return { ref, ...decodeFilter(bytes) };
    } catch (error) {
      throw lost(ref, error);
    }
  }
}
