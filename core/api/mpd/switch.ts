import { join } from 'node:path';
import pLimit from 'p-limit';
import { z } from 'zod';
import type { App } from '../../app/app.ts';
import { messageOf } from '../../errors.ts';
import { readJsonFile, writeJsonFile } from '../../json-file.ts';
import { EVERY_INTERFACE, isPrivateAddress, LOOPBACK, networkAddresses } from '../server/addresses.ts';
import { DEFAULT_MPD_PORT, type MpdChanges, type MpdControl, type MpdStatus } from './control.ts';
import { passwordCheck, storedPassword, storePassword } from './password.ts';
import type { MpdServer } from './server.ts';

const fileSchema = z.object({
  version: z.literal(1),
  enabled: z.boolean(),
  port: z.int().min(0).max(65_535),
  password: storedPassword.nullable(),
});

type Settings = z.infer<typeof fileSchema>;

/** Whether MPD clients are answered, and where. Nothing listens until it is switched on. */
export class MpdSwitch implements MpdControl {
  readonly #app: App;
  readonly #path: string;
  readonly #inTurn = pLimit(1);
  #stored: Settings;
  /** What the command line asks for this run. It is not stored. */
  #forThisRun: Partial<Settings> = {};
  #server: MpdServer | undefined;
  #problem: string | null = null;

  constructor(app: App) {
    this.#app = app;
    this.#path = join(app.dataFolder, 'mpd.json');
    const stored = readJsonFile(this.#path, (value) => fileSchema.parse(value), this.#warn);
    this.#stored = stored ?? { version: 1, enabled: false, port: DEFAULT_MPD_PORT, password: null };
  }

  status(): MpdStatus {
    const { enabled, port, password } = this.#settings;
    const [host, server] = [this.#host, this.#server];
    const hosts = host === EVERY_INTERFACE ? [...networkAddresses().filter(isPrivateAddress), LOOPBACK] : [host];
    const addresses = server ? hosts.map((address) => `${address}:${server.port}`) : [];
    return { enabled, port, hasPassword: password !== null, addresses, problem: this.#problem };
  }

  /** Listens if it was left on, or if it is `asked` to. Only then is a failure thrown. */
  start(asked?: MpdChanges): Promise<void> {
    return this.#inTurn(async () => {
      if (asked) this.#forThisRun = await this.#settingsOf(asked);
      await this.#follow().catch((error: unknown) => {
        if (asked) throw error;
        this.#warn(`MPD clients are not answered. ${messageOf(error)}`);
      });
    });
  }

  /** Every change ends the connections, so a new password holds for everyone. */
  configure(asked: MpdChanges): Promise<MpdStatus> {
    return this.#inTurn(async () => {
      const changes = await this.#settingsOf(asked);
      this.#stored = { ...this.#stored, ...changes };
      this.#forThisRun = { ...this.#forThisRun, ...changes };
      // The status tells of it.
      await this.#follow().catch(() => {});
      try {
        writeJsonFile(this.#path, this.#stored);
      } catch (error) {
        this.#warn(messageOf(error));
      }
      return this.status();
    });
  }

  close(): Promise<void> {
    return this.#inTurn(() => this.#stop());
  }

  get #settings(): Settings {
    return { ...this.#stored, ...this.#forThisRun };
  }

  /** The protocol has no other lock than its password. */
  get #host(): string {
    return this.#settings.password ? process.env.ONEBIT_REMOTE_HOST || EVERY_INTERFACE : LOOPBACK;
  }

  async #settingsOf({ enabled, port, password }: MpdChanges): Promise<Partial<Settings>> {
    return {
      ...(enabled !== undefined && { enabled }),
      ...(port !== undefined && { port }),
      ...(password !== undefined && { password: password ? await storePassword(password) : null }),
    };
  }

  async #follow(): Promise<void> {
    await this.#stop();
    this.#problem = null;
    const { enabled, port, password } = this.#settings;
    if (!enabled) return;
    try {
      const { startMpdServer } = await import('./server.ts');
      this.#server = await startMpdServer(this.#app, {
        host: this.#host,
        port,
        isPassword: password ? passwordCheck(password) : undefined,
      });
    } catch (error) {
      this.#problem = messageOf(error);
      throw error;
    }
  }

  async #stop(): Promise<void> {
    const server = this.#server;
    this.#server = undefined;
    await server?.close();
  }

  readonly #warn = (message: string): void => this.#app.notify({ level: 'warning', message });
}
