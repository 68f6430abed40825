import { InvalidArgumentError, type Command } from 'commander';
import { printError, printLine, printNote } from './print.ts';

interface ServeOptions {
  port?: number;
  host?: string;
  mpd?: number | true;
  network?: true;
}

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

async function serve({ mpd, network, ...options }: ServeOptions): Promise<void> {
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
    networkOutputs: network,
    mpd:
      mpd === undefined
        ? undefined
        : { enabled: true, port: mpd === true ? undefined : mpd, password: process.env.ONEBIT_MPD_PASSWORD },
    // There may be no page open to show them, and a service's log keeps them.
    onNotice: ({ level, message }) => level !== 'info' && printError(message),
  });
  await host.offerMpris();
  host.urls.forEach((url) => printLine(url));
  if (mpd !== undefined) host.mpd.status().addresses.forEach((address) => printLine(`mpd://${address}`));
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
    .option(
      '--mpd [PORT]',
      'also answer MPD clients (default: 6600); other computers need ONEBIT_MPD_PASSWORD',
      portNumber,
    )
    .option('--network', 'also look for network streamers')
    .action(serve);
}
