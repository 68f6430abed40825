#!/usr/bin/env node
// Runs on any Node from 20 on, and moves to a newer one if need be.
import { isNewEnough } from './node-version.js';

if (isNewEnough()) {
  const { directory } = process.getBuiltinModule('node:module').enableCompileCache();
  // Worker threads take the cache from the environment.
  if (directory) process.env.NODE_COMPILE_CACHE ??= directory;
  await import(process.argv[2] === 'convert' ? '../dist/convert.js' : '../dist/cli.js');
} else {
  const { moveToNode } = await import('./move-to-node.js');
  moveToNode(process.argv.slice(1));
}
