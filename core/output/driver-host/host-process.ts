import { fork, type ChildProcess } from 'node:child_process';
import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { OnebitError } from '../../errors.ts';
import { workerFile } from '../../paths.ts';
import { deviceGone, deviceRefused } from '../native/device-errors.ts';
import { showsDriverMessages } from '../native/driver-messages.ts';
import type { HostCommand, HostKind, HostReport, Opened, Progress } from './protocol.ts';

/** A Mac app's own executable would put a second icon in the Dock. Electron brings a helper that does not. */
export function nodeExecutable(own: string = process.execPath): string {
  const name = `${basename(own)} Helper`;
  const helper = join(own, '..', '..', 'Frameworks', `${name}.app`, 'Contents', 'MacOS', name);
  return existsSync(helper) ? helper : own;
}

/** Onebit's end of a driver host. The calling thread's event loop must keep turning. */
export class HostProcess {
  progress: Progress = { played: 0, underruns: 0 };
  /** Why the stream, or the whole host, has stopped. */
  failure: OnebitError | undefined;
  readonly #name: string;
  readonly #child: ChildProcess;
  readonly #ended: Promise<void>;
  #death: OnebitError | undefined;
  #onDone: (report: Extract<HostReport, { type: 'done' }>) => void = () => {};

  constructor(kind: HostKind, deviceName: string) {
    this.#name = deviceName;
    const chatter = showsDriverMessages ? 'inherit' : 'ignore';
    this.#child = fork(workerFile('driver-host', import.meta.url), [JSON.stringify(kind)], {
      execPath: nodeExecutable(),
      execArgv: ['--max-semi-space-size=2'],
      env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' },
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', chatter, 'ipc'],
      // Ctrl-C must reach Onebit alone, which then leads out. On Windows a hidden console of its own sees to that.
      ...(kind.system === 'mac' ? { detached: true } : { windowsHide: true }),
    });
    this.#child.on('message', (report: HostReport) => this.#receive(report));
    this.#ended = new Promise((resolve) => {
      const end = (cause: OnebitError): void => {
        this.#death ??= cause;
        this.failure ??= this.#death;
        resolve();
      };
      this.#child.on('error', ({ message }) => end(deviceRefused(deviceName, `its helper did not start (${message})`)));
      this.#child.on('exit', () => end(deviceGone(deviceName, 'its driver crashed')));
    });
  }

  get isAlive(): boolean {
    return !this.#death;
  }

  send(command: HostCommand): void {
    // A broken channel means that it has ended, and the handlers above say so.
    if (this.#child.connected) this.#child.send(command, () => {});
  }

  /** One at a time. A host that does not answer in time is killed. */
  async ask(command: Exclude<HostCommand, { type: 'audio' }>, seconds: number): Promise<Opened | undefined> {
    const hung = deviceGone(
      this.#name,
      `its driver ${command.type === 'close' ? 'would not stop' : 'does not answer'}`,
    );
    const { promise: done, resolve } = Promise.withResolvers<Extract<HostReport, { type: 'done' }> | undefined>();
    this.#onDone = resolve;
    this.send(command);
    // If it was this thread that was held up, the answer may be waiting to be read.
    const timer = setTimeout(() => setImmediate(() => resolve(undefined)), 1000 * seconds);
    const answer = await Promise.race([done, this.#ended]);
    clearTimeout(timer);
    if (answer?.error) throw new OnebitError(answer.error.code, answer.error.message);
    if (answer) return answer.opened;
    this.#death ??= hung;
    await this.kill();
    throw this.#death;
  }

  /** A process that is stuck inside the kernel cannot die at once, and is not waited for. */
  async kill(): Promise<void> {
    this.#child.kill('SIGKILL');
    const { promise: waited, resolve } = Promise.withResolvers<void>();
    const timer = setTimeout(resolve, 500);
    await Promise.race([this.#ended, waited]);
    clearTimeout(timer);
    this.#child.unref();
    this.#child.channel?.unref();
  }

  #receive(report: HostReport): void {
    if (report.type === 'progress') this.progress = report;
    else if (report.type === 'failed') this.failure ??= new OnebitError(report.error.code, report.error.message);
    else {
      if (report.opened) [this.progress, this.failure] = [{ played: 0, underruns: 0 }, this.#death];
      this.#onDone(report);
    }
  }
}
