import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../support/scratch.ts';
import { until } from '../support/until.ts';

/** A private MPD on a socket of its own, once it has scanned `musicFolder`. `output` is its audio_output's lines. */
export async function startMpd(musicFolder, { output = 'type "null"', env = {} } = {}) {
  const folder = scratchFolder();
  const [socket, database, settings] = ['socket', 'db', 'mpd.conf'].map((name) => join(folder, name));
  const lines = [
    `music_directory "${musicFolder}"`,
    `db_file "${database}"`,
    `bind_to_address "${socket}"`,
    'zeroconf_enabled "no"',
  ];
  writeFileSync(settings, [...lines, 'audio_output {', 'name "bench"', output, '}', ''].join('\n'));
  const child = spawn('mpd', ['--no-daemon', settings], { stdio: 'ignore', env: { ...process.env, ...env } });
  process.once('exit', () => child.kill());
  await until(() => existsSync(database));
  return {
    pid: child.pid,
    mpc: (...args) => execFileSync('mpc', ['--host', socket, ...args], { encoding: 'utf8' }),
    async stop() {
      child.kill();
      await once(child, 'close');
    },
  };
}
