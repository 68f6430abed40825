import { type ChildProcessByStdio, spawn } from 'node:child_process';
import { accessSync, constants } from 'node:fs';
import { delimiter, isAbsolute, join, resolve } from 'node:path';
import type { Readable } from 'node:stream';
import { OnebitError } from '../../errors.ts';

export interface Run {
  output: Readable;
  /** Settles when it has ended: whether it succeeded, and its last complaint. */
  ended: Promise<{ succeeded: boolean; complaint: string }>;
  stop(): void;
}

/** An app started from the Finder does not get the PATH of a shell. */
const MAC_FOLDERS = ['/opt/homebrew/bin', '/usr/local/bin', '/opt/local/bin'];

/** Plain containers only. Lists such as HLS and concat would let a file make ffmpeg open others. */
const DEMUXERS = 'aac,aiff,ape,asf,caf,matroska,mov,mpc,mpc8,ogg,tak,tta,w64,wav';
const KEPT_ERROR_CHARACTERS = 1000;

function canRun(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** Relative folders in PATH are passed over, so that a program lying among the music is never run. */
function findProgram(name: string): string | undefined {
  const folders = [...(process.env.PATH ?? '').split(delimiter), ...(process.platform === 'darwin' ? MAC_FOLDERS : [])];
  const fileName = process.platform === 'win32' ? `${name}.exe` : name;
  return folders
    .filter((folder) => isAbsolute(folder))
    .map((folder) => join(folder, fileName))
    .find(canRun);
}

function watch(child: ChildProcessByStdio<null, Readable, Readable>): Run['ended'] {
  let errors = '';
  child.stderr
    .setEncoding('utf8')
    .on('data', (text: string) => (errors = (errors + text).slice(-KEPT_ERROR_CHARACTERS)));
  child.on('error', (error) => (errors = error.message));
  return new Promise((settle) =>
    child.on('close', (code) => {
      const lastLine = errors
        .trim()
        .split(/[\r\n]+/)
        .at(-1)!;
      settle({ succeeded: code === 0, complaint: lastLine.replace(/^\[.*?\] |^file:.*: /, '') });
    }),
  );
}

/** Starts the user's ffmpeg or ffprobe on one local file. `what` names the format, for when there is no such program. */
export function runOnFile(
  program: 'ffmpeg' | 'ffprobe',
  path: string,
  what: string,
  before: string[],
  after: string[],
): Run {
  const command = findProgram(program);
  if (!command)
    throw new OnebitError(
      'unsupported',
      `${path}: ${what} needs ${program}, which is not installed or not on the PATH`,
    );
  const input = ['-protocol_whitelist', 'file', '-format_whitelist', DEMUXERS, '-i', `file:${resolve(path)}`];
  const child = spawn(command, ['-v', 'error', ...before, ...input, ...after], {
    stdio: ['ignore', 'pipe', 'pipe'],
    windowsHide: true,
  });
  // Node throws away the output of a program that ends before anything listens.
  child.stdout.on('readable', () => {});
  return {
    output: child.stdout,
    ended: watch(child),
    stop() {
      child.stdout.destroy();
      child.kill('SIGKILL');
    },
  };
}
