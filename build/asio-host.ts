import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { builtFile, packageRoot } from '../core/paths.ts';

const SOURCES = join(packageRoot, 'core', 'output', 'asio');
const COMPILER = 'x86_64-w64-mingw32-gcc';
// With -mwindows it has no console. With no time stamp, the same sources give the same file.
const FLAGS = ['-std=gnu11', '-O2', '-Wall', '-Wextra', '-s', '-static', '-mwindows', '-Wl,--no-insert-timestamp'];

/** Builds dist/asio-host.exe if it is out of date. False where MinGW is absent: Onebit then has no ASIO. */
export async function buildAsioHost(): Promise<boolean> {
  const target = builtFile('asio-host.exe');
  const files = readdirSync(SOURCES).flatMap((file) => (/\.[ch]$/.test(file) ? [join(SOURCES, file)] : []));
  if (existsSync(target) && files.every((file) => statSync(file).mtimeMs < statSync(target).mtimeMs)) return true;
  mkdirSync(builtFile(), { recursive: true });
  const draft = `${target}.${process.pid}.exe`;
  const units = files.filter((file) => file.endsWith('.c'));
  try {
    await promisify(execFile)(COMPILER, [...FLAGS, '-D__USE_MINGW_ANSI_STDIO', '-o', draft, ...units, '-lole32']);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return false;
    throw error;
  }
  renameSync(draft, target);
  return true;
}

if (import.meta.main && !(await buildAsioHost())) {
  console.error(`${COMPILER} was not found: install MinGW-w64 to build the ASIO helper`);
  process.exitCode = 1;
}
