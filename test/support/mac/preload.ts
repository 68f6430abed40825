// Makes core/output, and nothing else, take this computer for a Mac. Every thread and child process imports it first.
import { createRequire, registerHooks } from 'node:module';

const { STAND_IN_MAC_LIBRARY, STAND_IN_MAC_DRAIN } = process.env;

globalThis.loadOnStandInMac = (path) => {
  const file = path?.endsWith('drain.dylib')
    ? STAND_IN_MAC_DRAIN
    : /\.framework\/|\.dylib$/.test(path)
      ? STAND_IN_MAC_LIBRARY
      : path;
  return createRequire(import.meta.url)('koffi').load(file);
};

registerHooks({
  load(url, context, nextLoad) {
    const loaded = nextLoad(url, context);
    if (!url.includes('/core/output/')) return loaded;
    const source = Buffer.from(loaded.source)
      .toString()
      .replaceAll('process.platform', "'darwin'")
      .replaceAll('koffi.load(', 'loadOnStandInMac(');
    return { ...loaded, source };
  },
});
