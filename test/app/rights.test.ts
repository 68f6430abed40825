import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createRouterClient } from '@orpc/server';
import { router } from '../../core/api/router.ts';
import { RIGHTS } from '../../core/app/rights.ts';
import { routesOf } from '../promises/surface.ts';

const routes = routesOf(router);

test('the table of rights has a row for every route, and for nothing else', () => {
  assert.deepEqual([...RIGHTS.keys()].sort(), routes.toSorted());
});

test('every route asks the table before it does anything', async () => {
  const app = new Proxy({}, { get: () => assert.fail('the app was reached') });
  for (const caller of ['remote', 'mpd', 'mpris', 'stranger']) {
    const api = createRouterClient(router, { context: { app, caller } });
    for (const route of routes.filter((each) => !RIGHTS.get(each)?.includes(caller))) {
      const call = route.split('.').reduce((part, name) => part[name], api);
      await assert.rejects(call({}), { code: 'FORBIDDEN' }, `${caller}: ${route}`);
    }
  }
});

test('the network may not name a path, add a folder, change a file or open a port', () => {
  const guarded =
    'app.addDemoAlbum app.setNetworkOutputs player.playPaths library.addFolder library.restore tags.edit export files.browse outputs.updateProfile remote.pair';
  for (const route of guarded.split(' '))
    assert.deepEqual(
      RIGHTS.get(route).filter((caller) => caller === 'remote' || caller === 'mpd'),
      [],
      route,
    );
});
