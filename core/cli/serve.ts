import { InvalidArgumentError, type Command } from 'commander';
import { printError, printLine, printNote } from './print.ts';

function portNumber(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('Give a whole number from 0 to 65535.');
}

/** An empty name, as from an unset shell variable, would mean every interface to Node. */
function hostName(text: string): string {
  const name = text.trim().replace(/^\[(.*)\]$/, '$1');
  if (name === '') throw new InvalidArgumentError('Give an address or a name.');
  return name;
}

async function serve(options: { port?: number; host?: string }): Promise<void> {
  // The listeners stay, so that a repeated Ctrl-C cannot cut the lead-out short.
  const stopped = new Promise((resolve) =>
    ['SIGINT', 'SIGTERM', 'SIGHUP'].forEach((name) => process.on(name, resolve)),
  );
  const { startHost } = await import('../api/server/host.ts');
  const { keepAwake } = await import('../output/keep-awake.ts');
  // A log on a full disk must not end the music.
  process.stderr.on('error', () => {});
  const host = await startHost({
    ...options,
    keepAwake,
    // There may be no page open to show them, and a service's log keeps them.
    onNotice: ({ level, message }) => level !== 'info' && printError(message),
  });
  await host.offerMpris();
  host.urls.forEach((url) => printLine(url));
  if (process.stderr.isTTY) printNote('Open this address in a browser. Ctrl-C stops the server.');
  await stopped;
  await host.close();
}

export function registerServe(program: Command): void {
  program
    .command('serve')
    .description("run with no window, and print the app's address")
    .option('--port <N>', 'the port, or 0 for any (default: 2822, or a free one if that is taken)', portNumber)
    .option('--host <H>', 'the address to listen on, or 0.0.0.0 for all (default: 127.0.0.1)', hostName)
    .action(serve);
}
