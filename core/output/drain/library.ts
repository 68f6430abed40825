import koffi from 'koffi';
import type { LibraryHandle } from 'koffi';
import { builtFile } from '../../paths.ts';

export const DRAIN_FILES: Record<'mac' | 'windows', string> = {
  mac: builtFile('drain.dylib'),
  windows: builtFile('drain.dll'),
};

/** koffi unloads a library that nothing refers to. */
const loaded = new Map<string, LibraryHandle>();

/** The address of drain.c's callback. Undefined where it was not built, or will not load. */
export function loadDrain(file: string): bigint | undefined {
  try {
    const library = loaded.get(file) ?? koffi.load(file);
    loaded.set(file, library);
    return library.symbol('onebit_drain');
  } catch {
    return undefined;
  }
}

export function describeDrain(file: string, compiler: string): string {
  if (loadDrain(file)) return 'native';
  const cure = `install ${compiler}, and then Onebit again`;
  return `blocking writes, as the native part was not built. Output is exact, but on a busy computer the DAC may leave DSD: ${cure}`;
}
