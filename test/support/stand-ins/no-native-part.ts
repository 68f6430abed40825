// Imported first, it makes the process act as on a computer where drain.c could not be compiled.
import { registerHooks } from 'node:module';

registerHooks({
  load(url, context, nextLoad) {
    const loaded = nextLoad(url, context);
    if (!url.includes('/dist/') || loaded.format !== 'module') return loaded;
    return { ...loaded, source: Buffer.from(loaded.source).toString().replaceAll('drain.dll', 'absent.dll') };
  },
});
