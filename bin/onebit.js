#!/usr/bin/env node
// Runs on any Node from 20 on. Onebit itself needs 24: better-sqlite3, for one, crashes on 20.
if (parseInt(process.versions.node) >= 24) {
  const { directory } = process.getBuiltinModule('node:module').enableCompileCache();
  // Worker threads take the cache from the environment.
  if (directory) process.env.NODE_COMPILE_CACHE ??= directory;
  await import('../dist/cli.js');
} else {
  const { moveToBundledNode } = await import('./bundled-node.js');
  moveToBundledNode(process.argv.slice(1));
}
