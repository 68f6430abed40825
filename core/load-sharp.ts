import { readFileSync } from 'node:fs';
import module from 'node:module';
import type sharp from 'sharp';

type Sharp = typeof sharp;

/** Electron links it on Linux. sharp's native build holds a copy of its own, and the two crash on each other's objects. */
function hasSystemGObject(): boolean {
  return process.platform === 'linux' && readFileSync('/proc/self/maps', 'latin1').includes('/libgobject-2.0');
}

/** sharp falls back on its WebAssembly build when it finds no native one. */
function hideNativeBuild(): { deregister(): void } {
  return module.registerHooks({
    resolve(specifier, context, next) {
      if (specifier.startsWith('@img/sharp-linux')) throw new Error(`${specifier} cannot run beside the system's GLib`);
      return next(specifier, context);
    },
  });
}

let loaded: Sharp | undefined;

/** The picture library, which is loaded only when a picture is first needed. */
export function loadSharp(): Sharp {
  if (loaded) return loaded;
  const hook = hasSystemGObject() ? hideNativeBuild() : undefined;
  try {
    loaded = module.createRequire(import.meta.url)('sharp') as Sharp;
  } finally {
    hook?.deregister();
  }
  loaded.cache(false);
  return loaded;
}
