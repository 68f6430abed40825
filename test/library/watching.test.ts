import assert from 'node:assert/strict';
import { realpathSync, renameSync } from 'node:fs';
import { join, sep } from 'node:path';
import { test } from 'node:test';
import { scanRoots } from '../../core/library/catalogue/music-folders.ts';
import { watchTree } from '../../core/library/scan/watch-tree.ts';
import { Watcher } from '../../core/library/scan/watcher.ts';
import { libraryRig } from '../support/library-rig.ts';
import { scratchFolder } from '../support/scratch.ts';
import { putFile } from '../support/shelf.ts';
import { until } from '../support/until.ts';

test('a watch that ends with an error is made again before the scan', async (context) => {
  const [music, steps, listeners] = [scratchFolder(), [], []];
  const watcher = new Watcher({
    scanRoots: () => [music],
    dataFolder: scratchFolder(),
    onChange: (folders) => steps.push(`scan ${folders}`),
    onNotice: assert.fail,
    // A stand-in for @parcel/watcher, whose Windows back end drops its subscribers after an overflow.
    subscribe: async (_, listener) => (steps.push('watch'), listeners.push(listener), { unsubscribe: async () => {} }),
  });
  context.after(() => watcher.close());
  watcher.refresh();
  (await until(() => listeners[0]))(new Error('Buffer overflow. Some events may have been lost.'), []);
  await until(() => steps.length > 2);
  assert.deepEqual(steps, ['watch', 'watch', `scan ${music}`]);
});

test('the folders of a drive whose root resolves to a share are not taken for links', (context) => {
  const { store } = libraryRig(context).library;
  const [root, share] = [`Z:${sep}`, ['', '', 'nas', 'music'].join(sep)];
  store.run('INSERT INTO musicFolders VALUES (?)', root);
  for (const [path, realPath] of [
    [root, share],
    [`${root}Jazz`, `${share}${sep}Jazz`],
    [`${root}Link`, 'elsewhere'],
  ])
    store.run(
      "INSERT INTO folders (path, parent, realPath, sort, online) VALUES (?, ?, ?, '', 1)",
      path,
      root,
      realPath,
    );
  assert.deepEqual(
    scanRoots(store).map(({ path }) => path),
    [root, `${root}Link`],
  );
});

test('a watch follows a tree that arrives whole, and one that is renamed', async (context) => {
  const [root, outside, heard] = [realpathSync(scratchFolder()), scratchFolder(), []];
  const watch = await watchTree(root, (_, events) => heard.push(...events.map(({ path }) => path)));
  context.after(() => watch.unsubscribe());
  const isHeard = (path) => heard.includes(putFile(join(root, path), ''));
  putFile(join(outside, 'Tree/Deep/1.dsf'), '');
  renameSync(join(outside, 'Tree'), join(root, 'Tree'));
  await until(() => isHeard('Tree/Deep/2.dsf'));
  renameSync(join(root, 'Tree'), join(root, 'Moved'));
  await until(() => isHeard('Moved/Deep/3.dsf'));
});
