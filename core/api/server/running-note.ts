/** How `onebit ctl` finds the running app or server. Only the owner can read the note, as it holds the token. */
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../../errors.ts';
import { readJsonFile, writeJsonFile } from '../../json-file.ts';
import { isProcessAlive } from '../../process-alive.ts';

export interface RunningNote {
  pid: number;
  /** Such as "http://127.0.0.1:2822". */
  origin: string;
  token: string;
}

const pathIn = (dataFolder: string): string => join(dataFolder, 'running.json');

/** Returns the function that removes the note. */
export function leaveRunningNote(
  dataFolder: string,
  origin: string,
  token: string,
  warn: (message: string) => void,
): () => void {
  try {
    writeJsonFile(pathIn(dataFolder), { version: 1, pid: process.pid, origin, token });
  } catch (error) {
    warn(`${messageOf(error)}, so \`onebit ctl\` will not find the player`);
  }
  return () => rmSync(pathIn(dataFolder), { force: true });
}

function checked(value: unknown): RunningNote {
  const { pid, origin, token } = value as RunningNote;
  if (!(pid > 0) || !URL.canParse(origin) || typeof token !== 'string') throw new TypeError('not a note');
  return { pid, origin, token };
}

/** A note left by a crash does not count: its port may be another program's by now, which must not see the token. */
export function readRunningNote(dataFolder: string): RunningNote | undefined {
  const note = readJsonFile(pathIn(dataFolder), checked);
  return note && isProcessAlive(note.pid) ? note : undefined;
}
