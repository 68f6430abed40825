import { onError, ORPCError } from '@orpc/server';
import { RPCHandler as PortHandler } from '@orpc/server/message-port';
import { RPCHandler as SocketHandler } from '@orpc/server/ws';
import { dataFolder as defaultDataFolder } from '../../paths.ts';
import { App, type AppOptions } from '../../app/app.ts';
import type { MpdChanges, MpdControl } from '../mpd/control.ts';
import { MpdSwitch } from '../mpd/switch.ts';
import type { DesktopActions } from '../mpris/desktop-actions.ts';
import { offerMpris } from '../mpris/offer.ts';
import { router } from '../router.ts';
import { LOOPBACK, originsOf } from './addresses.ts';
import { lockDataFolder } from './folder-lock.ts';
import { Remote } from './remote.ts';
import { leaveRunningNote } from './running-note.ts';
import { digestOf, ownToken } from './token.ts';
import { WebServer } from './web-server.ts';

const DEFAULT_PORT = 2822;

export interface HostOptions extends AppOptions {
  host?: string;
  /** 0 takes any free port. The default gives way to a free one if it is taken. */
  port?: number;
  /** How to answer MPD clients in this run, whatever Settings say. */
  mpd?: MpdChanges;
}

type ApiPort = Parameters<PortHandler<object>['upgrade']>[0];

export interface Host {
  readonly app: App;
  /** The app's addresses, token included. The first works on this machine. */
  readonly urls: string[];
  readonly mpd: MpdControl;
  /** Answers the API, as to a local caller, on a message port. */
  servePort(port: ApiPort): void;
  /** Puts the player on the desktop's session bus, where there is one. */
  offerMpris(desktop?: DesktopActions): Promise<void>;
  close(): Promise<void>;
}

/** A client hears only that a bug happened, so the details go to the log. */
function logBug(error: unknown): void {
  const expected = error instanceof ORPCError ? error.status < 500 : (error as Error).name === 'AbortError';
  if (!expected) console.error(error);
}

/** Starts the App with all its ways in. Both the desktop app and `onebit serve` are built on this. */
export async function startHost({ host = LOOPBACK, port, mpd: mpdAsked, ...options }: HostOptions): Promise<Host> {
  await using undo = new AsyncDisposableStack();
  const dataFolder = options.dataFolder ?? defaultDataFolder();
  undo.defer(lockDataFolder(dataFolder));
  const app = await App.start({ ...options, dataFolder });
  undo.defer(() => app.close());

  const sockets = new SocketHandler(router, { interceptors: [onError(logBug)] });
  const ports = new PortHandler(router, { interceptors: [onError(logBug)] });
  const remote = new Remote(app, (socket) => void sockets.upgrade(socket, { context: { app, caller: 'remote' } }));
  const mpd = new MpdSwitch(app);
  const local = { context: { app, caller: 'local', remote, mpd } } as const;

  const warn = (message: string): void => app.notify({ level: 'warning', message });
  const token = ownToken(dataFolder, warn);
  const server = new WebServer({
    app,
    host,
    holderOf: (offered) => (digestOf(offered) === digestOf(token) ? 'owner' : undefined),
    onSocket: (socket) => void sockets.upgrade(socket, local),
  });
  const origins = originsOf(host, await server.listen(port ?? DEFAULT_PORT, { orAny: port === undefined }));
  undo.defer(() => server.close());
  undo.defer(leaveRunningNote(dataFolder, origins[0], token, warn));
  await remote.start();
  undo.defer(() => remote.close());
  await mpd.start(mpdAsked);
  undo.defer(() => mpd.close());

  const running = undo.move();
  let closed: Promise<void> | undefined;
  return {
    app,
    urls: origins.map((origin) => `${origin}/?token=${token}`),
    mpd,
    servePort: (messagePort) => ports.upgrade(messagePort, local),
    async offerMpris(desktop) {
      const withdraw = await offerMpris(app, desktop);
      if (running.disposed) withdraw();
      else running.defer(withdraw);
    },
    close: () => (closed ??= running.disposeAsync()),
  };
}
