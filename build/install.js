// `node build/install.js [SCRIPT [ARG...]]` brings node_modules up to the lock, then runs SCRIPT in the bundled Node.
// It is plain JavaScript with no packages, since a fresh clone has only Node 20.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { moveToBundledNode } from '../bin/bundled-node.js';

const root = join(import.meta.dirname, '..');
const readJson = (...parts) => JSON.parse(readFileSync(join(root, ...parts), 'utf8'));
const isInstalled = (...parts) => existsSync(join(root, 'node_modules', ...parts));

function isStale() {
  return Object.entries(readJson('package-lock.json').packages).some(([folder, { version, optional }]) => {
    if (folder === '') return false;
    if (!existsSync(join(root, folder, 'package.json'))) return !optional;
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

// Only two packages need their install scripts. Of the others, segfault-handler would need a compiler for nothing.
if (isStale()) {
  console.error('Installing packages...');
  mustRun('install --no-save --ignore-scripts --include=dev --loglevel=error');
}
if (!isInstalled('node', 'bin', 'node')) mustRun('rebuild node');
if (!isInstalled('naudiodon', 'build', 'Release', 'naudiodon.node') && !npm('rebuild naudiodon', 'ignore'))
  console.error('"System output" is not available: it needs a C++ compiler. "npm rebuild naudiodon" shows the cause.');

if (process.argv.length > 2) moveToBundledNode(process.argv.slice(2));
