import { USUAL_TAGS, type Detail, type Item } from '../../library/mpd/types.ts';
import type { Backend } from './backend.ts';

/** Songs are described a batch at a time, so that a reply of any length takes little memory. */
const BATCH = 2000;

/** One client's settings, and the way to answer it. */
export class Session {
  readonly backend: Backend;
  /** Waits while the client is behind with its reading. */
  readonly write: (data: string | Uint8Array) => Promise<void>;
  readonly isPassword: (attempt: string) => Promise<boolean>;
  isAdmitted: boolean;
  tags = USUAL_TAGS;
  binaryLimit = 8192;

  constructor(backend: Backend, write: Session['write'], isPassword?: Session['isPassword']) {
    this.backend = backend;
    this.write = write;
    this.isAdmitted = !isPassword;
    this.isPassword = isPassword ?? (() => Promise.resolve(false));
  }

  async writeSongs(items: Item[], detail: Detail = this.tags): Promise<void> {
    let writing: Promise<void> | undefined;
    for (let at = 0; at < items.length; at += BATCH) {
      const [text] = await Promise.all([this.backend.ask('mpdWrite', items.slice(at, at + BATCH), detail), writing]);
      writing = this.write(text);
    }
    await writing;
  }
}

export interface Command {
  /** The fewest and the most arguments. */
  takes: [number, number];
  /** Gives the reply's lines, unless it has written them itself. */
  run(session: Session, words: string[]): unknown;
}

export type Commands = Record<string, Command>;

export function command(fewest: number, most: number, run: Command['run']): Command {
  return { takes: [fewest, most], run };
}
