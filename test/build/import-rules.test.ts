import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { test } from 'node:test';
import { packageRoot } from '../../core/paths.ts';
import { scratchFolder } from '../support/scratch.ts';

/** Each layer with the layers that it may import, beside itself and the files at the top of core. */
const BELOW_APP = ['core/convert', 'core/playback', 'core/library', 'core/output', 'core/formats', 'core/dsp'];
const BELOW_API = ['core/app', ...BELOW_APP];
const ALLOWED = {
  core: [],
  'core/dsp': [],
  'core/formats': ['core/dsp'],
  'core/output': ['core/dsp'],
  'core/playback': ['core/output', 'core/formats', 'core/dsp'],
  'core/library': ['core/output', 'core/formats', 'core/dsp'],
  'core/convert': ['core/output', 'core/formats', 'core/dsp'],
  'core/app': BELOW_APP,
  'core/api': BELOW_API,
  'core/cli': ['core/api', ...BELOW_API],
  electron: ['core/api', ...BELOW_API],
};

/** Lints one file for each import, laid out as in the project, and gives the names of those that are refused. */
function refused(imports) {
  const root = scratchFolder();
  copyFileSync(join(packageRoot, '.oxlintrc.json'), join(root, '.oxlintrc.json'));
  imports.forEach(({ folder, statement }, i) => {
    mkdirSync(join(root, folder), { recursive: true });
    writeFileSync(join(root, folder, `case-${i}.ts`), `${statement}\nexport type Used = typeof thing;\n`);
  });
  const oxlint = join(packageRoot, 'node_modules/oxlint/bin/oxlint');
  const { stdout } = spawnSync(process.execPath, [oxlint, '--format=json'], { cwd: root, encoding: 'utf8' });
  const files = JSON.parse(stdout)
    .diagnostics.filter(({ code }) => code.includes('no-restricted-imports'))
    .map(({ filename }) => filename);
  return imports.filter((_, i) => files.some((file) => file.endsWith(`case-${i}.ts`))).map(({ name }) => name);
}

test('imports run one way between the layers, and only electron/ imports Electron', () => {
  const layers = Object.keys(ALLOWED);
  const cases = layers.flatMap((from) =>
    [...layers.slice(1), 'renderer', 'the electron package'].flatMap((to) => {
      const isPackage = to === 'the electron package';
      const allowed = isPackage ? from === 'electron' : to === from || ALLOWED[from].includes(to);
      return (from === 'core' ? [from] : [from, `${from}/deep`]).map((folder) => {
        const path = isPackage ? 'electron' : `./${posix.relative(folder, `${to}/thing.ts`)}`.replace('./../', '../');
        return { name: `${folder} -> ${to}`, folder, statement: `import { thing } from '${path}';`, allowed };
      });
    }),
  );
  assert.deepEqual(
    refused(cases),
    cases.filter(({ allowed }) => !allowed).map(({ name }) => name),
  );
});

test("the renderer may import core's types, but no code of core, Node or Electron", () => {
  const statements = [
    "import { thing } from '../core/api/router.ts';",
    "import { thing } from 'node:fs';",
    "import { thing } from 'electron';",
    "import type { thing } from '../core/api/router.ts';",
  ];
  const cases = statements.map((statement) => ({ name: statement, folder: 'renderer', statement }));
  assert.deepEqual(refused(cases), statements.slice(0, 3));
});

test('a circle of imports is refused, even one of types alone', () => {
  const root = scratchFolder();
  copyFileSync(join(packageRoot, '.oxlintrc.json'), join(root, '.oxlintrc.json'));
  writeFileSync(join(root, 'a.ts'), "import type { B } from './b.ts';\nexport type A = B[];\n");
  writeFileSync(join(root, 'b.ts'), "import type { A } from './a.ts';\nexport type B = { a: A };\n");
  const oxlint = join(packageRoot, 'node_modules/oxlint/bin/oxlint');
  const { stdout } = spawnSync(process.execPath, [oxlint, '--format=json'], { cwd: root, encoding: 'utf8' });
  assert.deepEqual(
    JSON.parse(stdout).diagnostics.map(({ code }) => code),
    ['import(no-cycle)', 'import(no-cycle)'],
  );
});
