import { spawnSync } from 'node:child_process';
import { accessSync, constants, existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, dirname, isAbsolute, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { fetchFromCondaForge, fetchRepack, nodeIn } from './fetch-node.js';
import { isNewEnough } from './node-version.js';

const say = (text) => console.error(`onebit: Node ${process.versions.node} is too old: ${text}.`);

/** In the package, so that it goes when Onebit does. The user's cache is for a package that is not theirs to write. */
function homes() {
  const cache = process.env.XDG_CACHE_HOME || process.env.LOCALAPPDATA || join(homedir(), '.cache');
  return [fileURLToPath(new URL('../node_modules/.cache/onebit-node', import.meta.url)), join(cache, 'onebit-node')];
}

function runsAndIsNewEnough(node) {
  if (!existsSync(node)) return false;
  const { status, stdout } = spawnSync(node, ['--version'], { encoding: 'utf8' });
  return status === 0 && isNewEnough(stdout.trim());
}

function nodeOnPath() {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .filter((folder) => isAbsolute(folder))
    .map((folder) => join(folder, process.platform === 'win32' ? 'node.exe' : 'node'))
    .find(runsAndIsNewEnough);
}

function canBeMade(home) {
  try {
    mkdirSync(dirname(home), { recursive: true });
    accessSync(dirname(home), constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** The folder gets its name only when it is whole, so a fetch that was cut off is tried again. */
function fetchInto(home) {
  const draft = `${home}-${process.pid}`;
  for (const fetch of [fetchFromCondaForge, fetchRepack]) {
    try {
      if (!fetch(draft, say) || !runsAndIsNewEnough(nodeIn(draft))) continue;
      // Another Onebit may have been quicker.
      if (!existsSync(nodeIn(home))) {
        rmSync(home, { recursive: true, force: true });
        renameSync(draft, home);
      }
    } catch (error) {
      if (!existsSync(nodeIn(home))) say(error.message);
    } finally {
      rmSync(draft, { recursive: true, force: true });
    }
    if (existsSync(nodeIn(home))) return nodeIn(home);
  }
  return undefined;
}

/** A Node that Onebit runs on: this one, one fetched before, one on the path, or one fetched now. Else it says so. */
export function findNode() {
  if (isNewEnough()) return process.execPath;
  const known = homes().map(nodeIn).find(existsSync) ?? nodeOnPath();
  if (known) return known;
  const home = homes().find(canBeMade);
  const fetched = home && fetchInto(home);
  if (!fetched) say('no newer one could be fetched. Install Node 24 from nodejs.org');
  return fetched;
}
