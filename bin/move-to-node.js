import { createRequire } from 'node:module';
import { findNode } from './find-node.js';

const require = createRequire(import.meta.url);

/**
 * Becomes the other program, so signals, the terminal and the exit code need no relay, and no second process takes
 * memory or can be orphaned. Node 20 has no `process.execve`. This returns only if it failed.
 */
function replaceProcess(program, args) {
  const libc = require('koffi').load(null);
  const fcntl = libc.func('int fcntl(int, int, ...)');
  const F_SETFD = 2;
  // Node marks even the standard streams to be closed by an exec.
  for (const stream of [0, 1, 2]) fcntl(stream, F_SETFD, 'int', 0);
  libc.func('int execv(const char *, const char **)')(program, [program, ...args, null]);
}

/** Windows has no exec. There, Ctrl-C reaches every process on the console, and a child dies with its parent. */
function runAsChild(program, args) {
  for (const signal of ['SIGINT', 'SIGBREAK', 'SIGHUP']) process.on(signal, () => {});
  const { status, error } = require('node:child_process').spawnSync(program, args, { stdio: 'inherit' });
  if (error) console.error(`onebit: ${program}: ${error.message}`);
  process.exit(status ?? 1);
}

/** Goes on with these arguments in a Node that is new enough, and never returns. */
export function moveToNode(args) {
  const node = findNode() ?? process.exit(1);
  if (process.platform !== 'win32') replaceProcess(node, args);
  runAsChild(node, args);
}
