/** The programs that tests and benchmarks use. `node build/system-packages.ts GROUP...` installs them on Debian. */
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

function hasProgram(name: string): boolean {
  const file = process.platform === 'win32' ? `${name}.exe` : name;
  return (process.env.PATH ?? '').split(delimiter).some((folder) => existsSync(join(folder, file)));
}

/** Debian's packages, each with the program or the file that shows it is there. */
const ANY_SYSTEM = { ffmpeg: 'ffmpeg', flac: 'flac', wavpack: 'wvunpack' };
const LINUX = {
  ...(process.env.ONEBIT_CHROMIUM ? {} : { chromium: 'chromium' }),
  'g++': 'g++',
  make: 'make',
  python3: 'python3',
  'libasound2-dev': '/usr/include/alsa/asoundlib.h',
};
const GROUPS = {
  test: process.platform === 'linux' ? { ...ANY_SYSTEM, ...LINUX } : ANY_SYSTEM,
  bench: { mpd: 'mpd', mpc: 'mpc' },
  windows: {
    wine: 'wine',
    wine64: '/usr/lib/wine/wine64',
    'g++-mingw-w64-x86-64': 'x86_64-w64-mingw32-g++',
  },
};

type Group = keyof typeof GROUPS;

function missingFrom(groups: Group[]): string[] {
  return groups
    .flatMap((group) => Object.entries(GROUPS[group]))
    .flatMap(([name, sign]) => ((sign.startsWith('/') ? existsSync(sign) : hasProgram(sign)) ? [] : [name]));
}

function aptGet(...args: string[]): void {
  const sudo = process.getuid?.() === 0 ? [] : process.stdin.isTTY ? ['sudo'] : ['sudo', '--non-interactive'];
  const [program, ...rest] = [...sudo, 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq', ...args];
  spawnSync(program, rest, { stdio: ['inherit', 'ignore', 'inherit'] });
}

/** Installs what it can. Gives one line that names whatever is still missing. */
export function installSystemPackages(groups: Group[]): string | undefined {
  const wanted = missingFrom(groups);
  if (wanted.length > 0 && hasProgram('apt-get')) {
    console.error(`Installing ${wanted.join(', ')}...`);
    aptGet('update');
    aptGet('install', '--yes', '--no-install-recommends', ...wanted);
  }
  const missing = missingFrom(groups);
  return missing.length > 0 ? `Please install these, which Debian calls: ${missing.join(', ')}` : undefined;
}

if (import.meta.main) {
  const missing = installSystemPackages(process.argv.slice(2) as Group[]);
  if (missing) console.error(missing);
  process.exitCode = missing ? 1 : 0;
}
