import type { Library } from '../library/library.ts';
import { dataFolder } from '../paths.ts';
import { printNote } from './print.ts';

/** Opens the library for one command. The app may have it open at the same time. */
export async function withLibrary<T>(work: (library: Library) => T | Promise<T>): Promise<T> {
  const { openLibrary } = await import('../library/library.ts');
  const library = openLibrary(dataFolder(), { onNotice: printNote });
  try {
    await library.ready();
    return await work(library);
  } finally {
    await library.close();
  }
}

export { counted } from '../library/model/text.ts';
