// A helper is a process that plays what it reads from standard input, and ends when that closes: also, then, when
// Onebit dies. It reports in lines of words:
//   ready ENCODING FRAMES         the stream is open, with a buffer of so many frames
//   played FRAMES UNDERRUNS       totals so far, and the word `starting` while the driver has yet to ask for any
//   error busy|gone|refused TEXT  and then it ends
import { spawn } from 'node:child_process';
import type { ChildProcess, IOType } from 'node:child_process';
import type { Socket } from 'node:net';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import type { OnebitError } from '../../errors.ts';
import type { SampleEncoding } from '../types.ts';
import type { DeviceBuffer } from './buffered-sink.ts';
import { deviceBusy, deviceGone, deviceRefused } from './device-errors.ts';
import { showsDriverMessages } from './driver-messages.ts';
import { remoteBuffer } from './remote-buffer.ts';

const ANSWER_SECONDS = 15;
const EXIT_SECONDS = 4;

export interface HelperCommand {
  /** The device's name, for messages. */
  name: string;
  file: string;
  args: string[];
  env?: NodeJS.ProcessEnv;
  /** The descriptor on which it reports. */
  reportsOn: 1 | 3;
}

export class HelperProcess {
  /** The words of the latest line of each kind. */
  readonly reports = new Map<string, string[]>();
  failure: OnebitError | undefined;
  readonly #name: string;
  readonly #child: ChildProcess;
  readonly #ended: Promise<void>;
  #onChange = (): void => {};

  constructor({ name, file, args, env, reportsOn }: HelperCommand) {
    const chatter = showsDriverMessages ? 'inherit' : 'ignore';
    const stdio: IOType[] = ['pipe', 'ignore', chatter];
    stdio[reportsOn] = 'pipe';
    this.#name = name;
    // Detached, so that Ctrl-C reaches Onebit alone, which then leads out.
    this.#child = spawn(file, args, { stdio, env, detached: true, windowsHide: true });
    // A broken pipe means that it has ended, and the handler below says so.
    this.#child.stdin?.on('error', () => {});
    const reports = this.#child.stdio?.[reportsOn] as Readable | undefined;
    if (reports)
      createInterface(reports)
        .on('line', (line) => this.#receive(line))
        .on('error', () => {});
    this.#ended = new Promise((resolve) => {
      const end = (failure: OnebitError): void => {
        this.#fail(failure);
        resolve();
      };
      this.#child.on('error', (error) => end(deviceRefused(name, `its helper did not start (${error.message})`)));
      this.#child.on('close', () => end(deviceGone(name, 'its driver crashed')));
    });
  }

  /** Waits for the first line of a kind. On failure the helper has been stopped. */
  async expect(kind: string, seconds: number = ANSWER_SECONDS): Promise<string[]> {
    const silent = (): void => this.#fail(deviceGone(this.#name, 'its driver does not answer'));
    const timer = setTimeout(silent, 1000 * seconds).unref();
    while (!this.reports.has(kind) && !this.failure) await new Promise<void>((changed) => (this.#onChange = changed));
    clearTimeout(timer);
    const words = this.reports.get(kind);
    if (words) return words;
    await this.stop();
    throw this.failure;
  }

  /** It no longer keeps Onebit from ending. */
  unref(): void {
    this.#child.unref();
    for (const pipe of this.#child.stdio) (pipe as Socket | null)?.unref?.();
  }

  send(bytes: Uint8Array): void {
    this.#child.stdin?.write(Buffer.from(bytes));
  }

  async stop(): Promise<void> {
    this.#child.stdin?.destroy();
    const timer = setTimeout(() => {
      this.#child.kill('SIGKILL');
      // A process that the driver started may have inherited the pipes.
      for (const pipe of this.#child.stdio) pipe?.destroy();
    }, 1000 * EXIT_SECONDS);
    await this.#ended;
    clearTimeout(timer);
  }

  #receive(line: string): void {
    const [kind, ...words] = line.trim().split(' ');
    if (kind === 'error') {
      const wording = { busy: deviceBusy, gone: deviceGone }[words[0]] ?? deviceRefused;
      this.#fail(wording(this.#name, words.slice(1).join(' ')));
    } else {
      this.reports.set(kind, words);
      this.#onChange();
    }
  }

  #fail(failure: OnebitError): void {
    this.failure ??= failure;
    this.#onChange();
  }
}

/** For a helper that plays. The calling thread's event loop must keep turning, as the pipes are served from it. */
export async function helperBuffer(helper: HelperProcess): Promise<DeviceBuffer> {
  const [encoding, size] = await helper.expect('ready');
  const total = (index: number): number => Number(helper.reports.get('played')?.[index] ?? 0);
  return remoteBuffer({
    encoding: encoding as SampleEncoding,
    frames: Number(size),
    progress() {
      if (helper.failure) throw helper.failure;
      return { played: total(0), underruns: total(1) };
    },
    isStarting: () => helper.reports.get('played')?.[2] === 'starting',
    send: (bytes) => helper.send(bytes),
    release: () => helper.stop(),
  });
}
