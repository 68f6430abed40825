import { createRouterClient } from '@orpc/server';
import { router } from '../../core/api/router.ts';
import { App } from '../../core/app/app.ts';
import { confirmationsFor } from '../../core/output/profile.ts';
import { processDac } from './live-player.ts';
import { scratchFolder } from './scratch.ts';
import { DEEP_BUFFER_MS } from './studio.ts';
import { until } from './until.ts';

// Each of the app's threads would otherwise strip the types from the same sources again.
process.env.NODE_COMPILE_CACHE ??= scratchFolder();

export const EVERYTHING = { kind: 'query', query: { sort: 'path' } };

/** The whole app in this process, with its API. With a `device`, that is set up for DoP and chosen. */
export async function liveApp(context, options = {}) {
  const { home = scratchFolder(), device, music } = options;
  const earlierTakes = processDac().takes(device ?? 'none').length;
  const notices = [];
  const app = await App.start({ dataFolder: home, onNotice: ({ message }) => notices.push(message) });
  let closing;
  const close = () => (closing ??= app.close());
  context.after(close);
  const api = createRouterClient(router, { context: { app, caller: 'local' } });
  if (device) {
    app.outputs.updateProfile(device, { confirmed: confirmationsFor('dop'), bufferMs: DEEP_BUFFER_MS, lockSeconds: 0 });
    app.outputs.select(device);
  }
  if (music) await app.library.call('addFolder', music).then(() => app.library.call('scan'));
  return {
    app,
    api,
    home,
    notices,
    close,
    status: () => app.player.status(),
    takes: () => processDac().takes(device).slice(earlierTakes),
    titles: async () => (await api.queue.page({ offset: 0, limit: 99 })).items.map(({ title }) => title),
    ended: () => until(() => app.player.status().state !== 'playing'),
  };
}
