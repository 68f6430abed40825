// Runs `onebit serve` in this process's network namespace, and passes on the calls that come by IPC.
import { BUILT_ENTRY } from './cli.ts';
import { serveApp } from './served-app.ts';

const { api, stop } = await serveApp({ entry: BUILT_ENTRY });
process.on('message', async ({ id, route, input }) => {
  const call = route.split('.').reduce((part, name) => part[name], api);
  process.send(
    await call(input).then(
      (result) => ({ id, result }),
      ({ message }) => ({ id, error: message }),
    ),
  );
});
process.on('disconnect', () => stop().then(() => process.exit()));
process.send('ready');
