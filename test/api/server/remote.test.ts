import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import { isProcedure } from '@orpc/server';
import { z } from 'zod';
import { router } from '../../../core/api/router.ts';
import { connect } from '../../../core/api/server/client.ts';
import { Pairings } from '../../../core/api/server/pairings.ts';
import { writeJsonFile } from '../../../core/json-file.ts';
import { rawRequest, rawSocket } from '../../support/http.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { serveApp } from '../../support/served-app.ts';

let served;
before(async () => (served = await serveApp()));
after(() => served.stop());

async function pair() {
  await served.api.remote.setEnabled({ enabled: true });
  const { id, url } = await served.api.remote.pair();
  const { origin, search, searchParams } = new URL(url);
  const open = () => rawRequest(origin, `/${search}`, { headers: { 'user-agent': 'Mozilla/5.0 (iPhone)' } });
  assert.equal((await open()).status, 200);
  return { id, origin, token: searchParams.get('token'), open, socket: () => rawSocket(origin, `/api${search}`) };
}

test('the remote is off at first, and cannot be paired', async () => {
  assert.deepEqual(await served.api.remote.status(), { enabled: false, addresses: [], problem: null, pairings: [] });
  await assert.rejects(served.api.remote.pair(), /Switch the remote on/);
});

test('a paired device is listed, and may use the player but not touch pairings or DSD modes', async () => {
  const updates = await served.api.remote.watch();
  const phone = await pair();
  const { api } = await connect(phone.origin, phone.token);
  for await (const { pairings } of updates) if (pairings[0]?.connected && pairings[0].name === 'iPhone') break;

  assert.equal((await api.app.about()).caller, 'remote');
  assert.equal((await api.player.status()).state, 'stopped');
  const [{ id }] = await api.outputs.list();
  const forbidden = [
    () => api.outputs.updateProfile({ id, changes: {} }),
    () => api.remote.pair(),
    () => api.remote.status(),
  ];
  for (const call of forbidden) await assert.rejects(call, /only be done on the computer/);
});

/** The routes whose input has a field that names a place on the disk. */
function routesTakingPaths(node, route = []) {
  if (!isProcedure(node))
    return Object.entries(node).flatMap(([name, child]) => routesTakingPaths(child, [...route, name]));
  const schema = z.toJSONSchema(node['~orpc'].inputSchema ?? z.null(), { io: 'input', unrepresentable: 'any' });
  return /"(path|paths|folder|file)":/.test(JSON.stringify(schema)) ? [route] : [];
}

test('every route that takes a path is closed to a paired device', async () => {
  const phone = await pair();
  const { api } = await connect(phone.origin, phone.token);
  const routes = routesTakingPaths(router);
  assert.ok(routes.length >= 5);
  for (const route of routes) {
    const call = route.reduce((node, name) => node[name], api);
    await assert.rejects(call({}), /only be done on the computer/, route.join('.'));
  }
});

test("a device's token and the server's own open only their own doors", async () => {
  const phone = await pair();
  assert.equal(await rawSocket(served.origin, `/api?token=${phone.token}`), 401);
  assert.equal(await rawSocket(phone.origin, `/api?token=${served.token}`), 401);
  assert.equal(await rawSocket(phone.origin, '/api'), 401);
  assert.equal(await rawSocket(phone.origin, `/api?token=${phone.token}`, { origin: 'http://example.org' }), 403);
  assert.ok(!readFileSync(join(served.home, 'remote.json'), 'utf8').includes(phone.token));
});

test('revoking a device ends its socket and its token, and leaves the others', async () => {
  const [lost, kept] = [await pair(), await pair()];
  const closed = once(await lost.socket(), 'close');
  const { api } = await connect(kept.origin, kept.token);
  const { pairings } = await served.api.remote.revoke({ id: lost.id });
  assert.equal((await closed)[0], 4001);
  assert.equal((await lost.open()).status, 401);
  assert.ok(!pairings.some(({ id }) => id === lost.id));
  assert.equal((await api.app.about()).caller, 'remote');
});

test('switching off ends every socket and closes the port; pairings outlive that and a restart', async () => {
  const phone = await pair();
  const closed = once(await phone.socket(), 'close');
  await Promise.all([false, true, false].map((enabled) => served.api.remote.setEnabled({ enabled })));
  assert.equal((await closed)[0], 4001);
  await assert.rejects(phone.open(), { code: 'ECONNREFUSED' });

  await served.api.remote.setEnabled({ enabled: true });
  await served.stop();
  served = await serveApp({ home: served.home });
  assert.equal((await phone.open()).status, 200);
});

test('when another program has the port that paired devices know, the status says so', async () => {
  const home = scratchFolder();
  const stored = JSON.parse(readFileSync(join(served.home, 'remote.json'), 'utf8'));
  writeJsonFile(join(home, 'remote.json'), { ...stored, port: Number(new URL(served.origin).port) });
  const other = await serveApp({ home });
  assert.match((await other.api.remote.status()).problem, /another program is using the port/);
  await other.stop();
});

test('a code lapses after ten minutes unless it was used', (context) => {
  context.mock.timers.enable({ apis: ['Date'] });
  const pairings = new Pairings(scratchFolder(), assert.fail);
  const [used, unused] = [pairings.invite(), pairings.invite()];
  assert.equal(pairings.recognise(used.token, ''), used.id);
  context.mock.timers.tick(10 * 60_000);
  assert.equal(pairings.recognise(unused.token, ''), undefined);
  assert.equal(pairings.recognise(used.token, ''), used.id);
});
