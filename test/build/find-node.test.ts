/** Which Node the launcher takes. The old Node is this one under a false version, and the fetchers are STAND-INS. */
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { REPACKS } from '../../bin/fetch-node.js';
import { packageRoot } from '../../core/paths.ts';
import { scratchFolder } from '../support/scratch.ts';

const [REPACK, INTEGRITY] = REPACKS[`${process.platform}-${process.arch}`] ?? [];
const PRETEND_OLD = 'data:text/javascript,Object.defineProperty(process.versions,"node",{value:"20.19.0"})';

const makeNode = (folder) =>
  `mkdir -p ${folder}/bin; printf '#!/bin/sh\\necho v24.9.0' >${folder}/bin/node; chmod +x ${folder}/bin/node`;
const CONDA = `[ "$1" = --version ] || { ${makeNode('$5')}; }`;
const npm = (integrity) =>
  `${makeNode(`node_modules/${REPACK}`)}
  echo '{"packages":{"node_modules/${REPACK}":{"integrity":"${integrity}"}}}' >node_modules/.package-lock.json`;

/** A package with only its launcher, on a machine with only these programs. */
function machine(programs) {
  const [root, tools] = [scratchFolder(), scratchFolder()];
  for (const name of ['bin', 'package.json']) cpSync(join(packageRoot, name), join(root, name), { recursive: true });
  for (const [name, script] of Object.entries(programs))
    writeFileSync(join(tools, name), `#!/bin/sh\nPATH=/usr/bin:/bin\necho ${name} >>${tools}/used\n${script}\n`, {
      mode: 0o755,
    });
  const env = { PATH: tools, XDG_CACHE_HOME: join(tools, 'cache') };
  const code = `console.log((await import('./bin/find-node.js')).findNode())`;
  return {
    root,
    tools,
    fetched: join(root, 'node_modules/.cache/onebit-node/bin/node'),
    used: () =>
      existsSync(join(tools, 'used')) ? [...new Set(readFileSync(join(tools, 'used'), 'utf8').trim().split('\n'))] : [],
    run: (...args) => spawnSync(process.execPath, args, { cwd: root, env, encoding: 'utf8' }),
    find({ old = true } = {}) {
      const { stdout, stderr } = this.run(...(old ? ['--import', PRETEND_OLD] : []), '--input-type=module', '-e', code);
      return { node: stdout.trim(), said: stderr };
    },
  };
}

describe('finding a Node', { skip: process.platform === 'win32' && 'the stand-ins are shell scripts' }, () => {
  test('a Node that is new enough fetches nothing', () => {
    const here = machine({ micromamba: CONDA, npm: npm(INTEGRITY) });
    assert.deepEqual(here.find({ old: false }), { node: process.execPath, said: '' });
    assert.deepEqual(here.used(), []);
  });

  test('a newer one on the path comes before any fetch', () => {
    const here = machine({ node: 'echo v26.0.0', micromamba: CONDA });
    assert.deepEqual(here.find(), { node: join(here.tools, 'node'), said: '' });
    assert.deepEqual(here.used(), ['node']);
  });

  test("conda-forge's comes before the repack, and is fetched once", () => {
    const here = machine({ node: 'echo v24.1.0', mamba: 'exit 1', conda: CONDA, npm: npm(INTEGRITY) });
    const { node, said } = here.find();
    assert.equal(node, here.fetched);
    assert.match(said, /^onebit: Node 20\.19\.0 is too old: .*conda-forge with conda\.\n$/);
    assert.deepEqual(here.find(), { node, said: '' });
    assert.ok(!here.used().includes('npm'));
  });

  test("the repack is the last resort, and is called a third party's", () => {
    const here = machine({ micromamba: '[ "$1" = --version ]', npm: npm(INTEGRITY) });
    const { node, said } = here.find();
    assert.equal(node, here.fetched);
    assert.match(said, /last resort.*third party/);
  });

  test('a repack with other contents is not run or kept, and the user is told what to do', () => {
    const here = machine({ npm: npm('sha512-other') });
    const { status, stderr } = here.run('--import', PRETEND_OLD, 'bin/onebit.js');
    assert.equal(status, 1);
    assert.match(stderr, /not the package that Onebit knows.*\n.*Install Node 24.*\n$/);
    assert.deepEqual(readdirSync(join(here.root, 'node_modules/.cache')), []);
  });

  test("a package that cannot be written to keeps it in the user's cache", () => {
    const here = machine({ micromamba: CONDA });
    mkdirSync(join(here.root, 'node_modules'));
    writeFileSync(join(here.root, 'node_modules/.cache'), '');
    assert.equal(here.find().node, join(here.tools, 'cache/onebit-node/bin/node'));
  });
});
