// `node build/install.js [SCRIPT [ARG...]]` brings node_modules up to the lock, then runs SCRIPT in Node 24.
// It is plain JavaScript with no packages, since a fresh clone may have only Node 20.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { moveToNode } from '../bin/move-to-node.js';

const root = join(import.meta.dirname, '..');
const readJson = (...parts) => JSON.parse(readFileSync(join(root, ...parts), 'utf8'));
/** npm drops it when its addon does not compile, but the build needs its PortAudio. */
const NAUDIODON = 'node_modules/naudiodon';

function isStale() {
  return Object.entries(readJson('package-lock.json').packages).some(([folder, { version, optional }]) => {
    if (folder === '') return false;
    if (!existsSync(join(root, folder, 'package.json'))) return !optional || folder === NAUDIODON;
    return readJson(folder, 'package.json').version.replace(/^v/, '') !== version;
  });
}

/** Standard output stays clear for what the script prints. */
function npm(command, stdio = ['ignore', 2, 2]) {
  // Under `npm pack --dry-run` or `npm install -g`, npm would pass those settings on.
  const env = { ...process.env, npm_config_dry_run: 'false', npm_config_global: 'false' };
  return spawnSync(`npm ${command} --no-audit --no-fund`, { cwd: root, env, shell: true, stdio }).status === 0;
}

function mustRun(command) {
  if (npm(command)) return;
  console.error(`"npm ${command}" failed, so Onebit's packages are not installed.`);
  process.exit(1);
}

// Only naudiodon needs its install script, and only on Linux. Of the others, segfault-handler would need a compiler for nothing.
if (isStale()) {
  console.error('Installing packages...');
  mustRun('install --no-save --ignore-scripts --include=dev --include=optional --loglevel=error');
}
const lacksAddon = process.platform === 'linux' && !existsSync(join(root, NAUDIODON, 'build/Release/naudiodon.node'));
if (lacksAddon && !npm('rebuild naudiodon', 'ignore'))
  console.error('"System output" is not available: it needs a C++ compiler. "npm rebuild naudiodon" shows the cause.');

if (process.argv.length > 2) moveToNode(process.argv.slice(2));
