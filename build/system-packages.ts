/** The programs that tests and benchmarks use. `node build/system-packages.ts GROUP...` installs them on Debian. */
import { spawnSync } from 'node:child_process';
import { existsSync, globSync } from 'node:fs';
import { delimiter, join } from 'node:path';

function hasProgram(name: string): boolean {
  const file = process.platform === 'win32' ? `${name}.exe` : name;
  return (process.env.PATH ?? '').split(delimiter).some((folder) => existsSync(join(folder, file)));
}

const gstreamerPlugin = (name: string): string => `/usr/lib{,64,/*-linux-gnu*}/gstreamer-1.0/libgst${name}.so`;

/** Debian's packages, each with the program or the file that shows it is there. */
const ANY_SYSTEM = { ffmpeg: 'ffmpeg', flac: 'flac', wavpack: 'wvunpack' };
const LINUX = {
  ...(process.env.ONEBIT_CHROMIUM ? {} : { chromium: 'chromium' }),
  'g++': 'g++',
  make: 'make',
  python3: 'python3',
  'libasound2-dev': '/usr/include/alsa/asoundlib.h',
  clang: 'clang',
  lld: 'ld.lld',
  llvm: '/usr/bin/llvm-lipo*',
  dbus: 'dbus-daemon',
  playerctl: 'playerctl',
  mpd: 'mpd',
  mpc: 'mpc',
  squeezelite: 'squeezelite',
  gmediarender: 'gmediarender',
  'gstreamer1.0-alsa': gstreamerPlugin('alsa'),
  'gstreamer1.0-plugins-base': gstreamerPlugin('playback'),
  'gstreamer1.0-plugins-good': gstreamerPlugin('wavparse'),
};
const GROUPS = {
  test: process.platform === 'linux' ? { ...ANY_SYSTEM, ...LINUX } : ANY_SYSTEM,
  bench: { mpd: 'mpd', mpc: 'mpc', brutefir: 'brutefir' },
  heavy: {
    wine: 'wine',
    wine64: '/usr/lib/wine/wine64',
    'g++-mingw-w64-x86-64': 'x86_64-w64-mingw32-g++',
    'qemu-system-x86': 'qemu-system-x86_64',
    'busybox-static': '/{,usr/}bin/busybox',
    kmod: 'kmod',
    udev: 'udevadm',
    pipewire: '/usr/lib/systemd/user/pipewire.service',
    'pipewire-bin': 'pipewire',
    wireplumber: 'wireplumber',
    'alsa-utils': 'amixer',
    rtkit: '/usr/libexec/rtkit-daemon',
    iproute2: 'ip',
    ncmpcpp: 'ncmpcpp',
    tmux: 'tmux',
  },
};

type Group = keyof typeof GROUPS;

function missingFrom(groups: Group[]): string[] {
  return groups
    .flatMap((group) => Object.entries(GROUPS[group]))
    .flatMap(([name, sign]) => ((sign.startsWith('/') ? globSync(sign).length > 0 : hasProgram(sign)) ? [] : [name]));
}

function asRoot(...command: string[]): void {
  const sudo = process.getuid?.() === 0 ? [] : process.stdin.isTTY ? ['sudo'] : ['sudo', '--non-interactive'];
  const [program, ...rest] = [...sudo, ...command];
  spawnSync(program, rest, { stdio: ['inherit', 'ignore', 'inherit'] });
}

const aptGet = (...args: string[]): void => asRoot('env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq', ...args);

/** Debian starts some of these as it installs them. The tests start their own, and want none on the network. */
function stopServices(installed: string[]): void {
  if (!existsSync('/run/systemd/system')) return;
  for (const name of ['mpd', 'squeezelite', 'gmediarender'])
    if (installed.includes(name)) asRoot('systemctl', 'disable', '--now', '--quiet', name);
}

/** Installs what it can. Gives one line that names whatever is still missing. */
export function installSystemPackages(groups: Group[]): string | undefined {
  const wanted = missingFrom(groups);
  if (wanted.length > 0 && hasProgram('apt-get')) {
    console.error(`Installing ${wanted.join(', ')}...`);
    aptGet('update');
    aptGet('install', '--yes', '--no-install-recommends', ...wanted);
    stopServices(wanted);
  }
  const missing = missingFrom(groups);
  return missing.length > 0 ? `Please install these, which Debian calls: ${missing.join(', ')}` : undefined;
}

if (import.meta.main) {
  const missing = installSystemPackages(process.argv.slice(2) as Group[]);
  if (missing) console.error(missing);
  process.exitCode = missing ? 1 : 0;
}
