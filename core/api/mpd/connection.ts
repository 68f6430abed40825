import type { Socket } from 'node:net';
import { setImmediate as giveWay } from 'node:timers/promises';
import { line } from '../../library/mpd/lines.ts';
import { splitWords } from './arguments.ts';
import type { Backend } from './backend.ts';
import { COMMANDS, mayRun } from './commands/all.ts';
import { linesOf } from './line-reader.ts';
import { ackLine, badArgument, Refusal } from './refusal.ts';
import { Session } from './session.ts';

/** Some clients refuse an older version, and a newer one invites more syntax. */
const GREETING = 'OK MPD 0.23.5\n';
const MAX_LIST_BYTES = 2 * 2 ** 20;
const MAX_LIST_BYTES_UNADMITTED = 64 * 2 ** 10;
/** For a client to send its next line, unless it is idling, or to read on. */
const PATIENCE_MS = 60_000;
/** The transport shares this thread. */
const SLICE_MS = 5;
const SUBSYSTEMS =
  'database stored_playlist playlist player mixer output options sticker update subscription message neighbor mount partition'.split(
    ' ',
  );

class Hangup extends Error {}

/** One client, from the greeting to the end. */
export class Connection {
  readonly #socket: Socket;
  readonly #session: Session;
  readonly #changed = new Set<string>();
  /** What it waits for, while it idles. */
  #awaited: string[] | undefined;
  #list: { lines: string[]; bytes: number; marksEach: boolean } | undefined;
  #patience: NodeJS.Timeout | undefined;
  #sliceStart = 0;

  constructor(socket: Socket, backend: Backend, isPassword?: Session['isPassword']) {
    this.#socket = socket;
    this.#session = new Session(backend, (data) => this.#write(data), isPassword);
  }

  async serve(): Promise<void> {
    const { backend } = this.#session;
    const onChange = (subsystem: string): void => {
      this.#changed.add(subsystem);
      // What one act changes is told together.
      if (this.#awaited) setImmediate(() => this.#wake());
    };
    try {
      await backend.catchUp().catch(() => {});
      backend.on('change', onChange);
      await this.#write(GREETING);
      this.#waitForClient();
      for await (const text of linesOf(this.#socket.iterator({ destroyOnReturn: false }))) {
        clearTimeout(this.#patience);
        await this.#hear(text);
        if (!this.#awaited) this.#waitForClient();
      }
    } catch (error) {
      if (!(error instanceof Hangup) && !this.#socket.destroyed) console.error(error);
    } finally {
      backend.off('change', onChange);
      this.#awaited = undefined;
      this.#waitForClient();
      this.#socket.destroySoon();
    }
  }

  #waitForClient(): void {
    clearTimeout(this.#patience);
    if (!this.#socket.destroyed) this.#patience = setTimeout(() => this.#socket.destroy(), PATIENCE_MS).unref();
  }

  async #write(data: string | Uint8Array): Promise<void> {
    if (this.#socket.destroyed) throw new Hangup();
    const { promise: taken, resolve } = Promise.withResolvers<unknown>();
    if (this.#socket.write(data, resolve)) return;
    this.#waitForClient();
    await taken;
    clearTimeout(this.#patience);
  }

  async #hear(text: string): Promise<void> {
    // A web page can send a request to this port. No command starts as "GET" or "POST" does.
    if (!/^[a-z]/.test(text)) throw new Hangup();
    if (text === 'noidle') return this.#wake({ regardless: true });
    if (this.#awaited) throw new Hangup();
    const list = this.#list;
    const maxBytes = this.#session.isAdmitted ? MAX_LIST_BYTES : MAX_LIST_BYTES_UNADMITTED;
    if (!list && /^command_list_(ok_)?begin$/.test(text))
      this.#list = { lines: [], bytes: 0, marksEach: text.includes('ok') };
    else if (!list) await this.#runAll([text], false);
    else if (text === 'command_list_end') {
      this.#list = undefined;
      await this.#runAll(list.lines, list.marksEach);
    } else if ((list.bytes += Buffer.byteLength(text) + 1) > maxBytes) throw new Hangup();
    else list.lines.push(text);
  }

  async #runAll(texts: string[], marksEach: boolean): Promise<void> {
    let reply = '';
    for (const [index, text] of texts.entries()) {
      let name = '';
      try {
        if (reply) await this.#write(reply);
        if (performance.now() - this.#sliceStart > SLICE_MS)
          this.#sliceStart = await giveWay().then(() => performance.now());
        const [first, ...words] = splitWords(text);
        if (first === 'close' || this.#socket.destroyed) throw new Hangup();
        const command = COMMANDS.get(first);
        if (!command && first !== 'idle') throw new Refusal('unknown', `There is no command "${first}"`);
        name = first;
        if (!mayRun(this.#session, name)) throw new Refusal('permission', 'This needs the password');
        if (!command) return await this.#idle(words);
        if (words.length < command.takes[0] || words.length > command.takes[1])
          badArgument('The number of arguments is wrong');
        const result = await command.run(this.#session, words);
        reply = (typeof result === 'string' ? result : '') + (marksEach ? 'list_OK\n' : '');
      } catch (error) {
        if (error instanceof Hangup) throw error;
        return this.#write(ackLine(error, index, name));
      }
    }
    await this.#write(`${reply}OK\n`);
  }

  async #idle(words: string[]): Promise<void> {
    const names = words.map((word) =>
      SUBSYSTEMS.includes(word.toLowerCase()) ? word.toLowerCase() : badArgument(`No such event: ${word}`),
    );
    await this.#session.backend.catchUp();
    this.#awaited = names.length > 0 ? names : SUBSYSTEMS;
    this.#wake();
  }

  #wake({ regardless = false } = {}): void {
    const told = SUBSYSTEMS.filter((name) => this.#awaited?.includes(name) && this.#changed.delete(name));
    if (!this.#awaited || (told.length === 0 && !regardless)) return;
    this.#awaited = undefined;
    this.#socket.write(`${told.map((name) => line('changed', name)).join('')}OK\n`);
    this.#waitForClient();
  }
}
