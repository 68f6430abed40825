import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { packageRoot } from '../core/paths.ts';
import { buildIfPossible } from './drain.ts';

const SOURCES = join(packageRoot, 'core', 'output', 'asio');
const COMPILER = 'x86_64-w64-mingw32-gcc';
// With -mwindows it has no console. With no time stamp, the same sources give the same file.
const FLAGS = ['-std=gnu11', '-O2', '-Wall', '-Wextra', '-s', '-static', '-mwindows', '-Wl,--no-insert-timestamp'];
const LIBRARIES = ['-lole32', '-lavrt'];

/** Builds dist/asio-host.exe if it is out of date. False where MinGW is absent: Onebit then has no ASIO. */
export function buildAsioHost(): Promise<boolean> {
  const files = readdirSync(SOURCES).flatMap((file) => (/\.[ch]$/.test(file) ? [join(SOURCES, file)] : []));
  const units = files.filter((file) => file.endsWith('.c'));
  return buildIfPossible('asio-host.exe', files, (draft) =>
    promisify(execFile)(COMPILER, [...FLAGS, '-D__USE_MINGW_ANSI_STDIO', '-o', draft, ...units, ...LIBRARIES]),
  );
}

if (import.meta.main && !(await buildAsioHost())) {
  console.error(`The ASIO helper was not built: it needs ${COMPILER}, from MinGW-w64`);
  process.exitCode = 1;
}
