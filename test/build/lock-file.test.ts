/** npm leaves a package out of the lock, with no word, when the registry lacks it or the lock was made from a tree. */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { REPACKS } from '../../bin/fetch-node.js';
import { TARGETS } from '../../build/packaging/targets.ts';
import { packageRoot } from '../../core/paths.ts';

const { packages } = JSON.parse(readFileSync(join(packageRoot, 'package-lock.json'), 'utf8'));

/** As Node would find it from the package in `folder`. */
function locked(folder, name) {
  const entry = packages[`${folder ? `${folder}/` : ''}node_modules/${name}`];
  return entry ?? (folder ? locked(folder.replace(/\/?node_modules\/(@[^/]+\/)?[^/]+$/, ''), name) : undefined);
}

for (const [target, { os, cpu }] of Object.entries(TARGETS)) {
  test(`the lock file holds every native package for ${target}`, () => {
    const parents = [];
    for (const [folder, { optionalDependencies = {} }] of Object.entries(packages)) {
      const names = Object.keys(optionalDependencies);
      if (names.filter((name) => /(darwin|win32|linux)-/.test(name)).length < 3) continue;
      parents.push(folder.replace('node_modules/', ''));
      const own = names.filter((name) => name.includes(`${os}-${cpu}`) && !name.endsWith('musl'));
      assert.notEqual(own.length, 0, `${folder} has no build`);
      for (const name of own) {
        const entry = locked(folder, name);
        assert.deepEqual([entry?.version, entry?.os, entry?.cpu], [optionalDependencies[name], [os], [cpu]], name);
        assert.match(entry.integrity, /^sha512-/, name);
      }
    }
    for (const name of ['koffi', 'sharp', '@parcel/watcher', 'esbuild', 'typescript', 'oxlint'])
      assert.ok(parents.includes(name), `${name} was not checked`);
    assert.ok(REPACKS[`${os}-${cpu}`]);
  });
}

test('no Node is among the packages, and none that must be compiled is required', () => {
  assert.equal(packages['node_modules/node'], undefined);
  for (const name of ['naudiodon', 'segfault-handler']) assert.ok(packages[`node_modules/${name}`].optional, name);
});

test('the lock says that better-sqlite3 needs no build', () => {
  // npm leaves this out when it writes the lock, and then runs node-gyp, which needs Python, in a git URL's clone.
  assert.equal(packages['node_modules/better-sqlite3'].gypfile, false, 'put `"gypfile": false` back in its entry');
});
