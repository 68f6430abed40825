import assert from 'node:assert/strict';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import * as fc from 'fast-check';
import sharp from 'sharp';
import { isOwnName } from '../../../core/api/server/addresses.ts';
import { MAX_MESSAGE_BYTES } from '../../../core/api/server/web-server.ts';
import { dsfFile } from '../../support/dsd-files.ts';
import { dsdMusic } from '../../support/dsd-music.ts';
import { rawRequest, rawSocket } from '../../support/http.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { serveApp } from '../../support/served-app.ts';

let served, bearer, pages;

before(async () => {
  const music = scratchFolder();
  writeFileSync(join(music, 'a.dsf'), dsfFile(dsdMusic(8192)));
  await sharp({ create: { width: 64, height: 64, channels: 3, background: 'teal' } }).toFile(join(music, 'cover.png'));
  served = await serveApp();
  bearer = { authorization: `Bearer ${served.token}` };
  await served.api.player.playPaths({ paths: [music], when: 'last' });
  const { coverId } = (await served.api.queue.page({ offset: 0, limit: 1 })).items[0];
  pages = ['/', '/main.js', '/icon.svg', `/cover/${coverId}?size=64`];
});
after(() => served.stop());

const get = (path, headers) => rawRequest(served.origin, path, { headers });

async function assertGivesNothing(status, headers, query = '') {
  const withQuery = (path) => (query ? `${path}${path.includes('?') ? '&' : '?'}${query}` : path);
  for (const path of pages) {
    const answer = await get(withQuery(path), headers);
    assert.equal(answer.status, status, path);
    assert.match(answer.body.toString(), /^[^\n<]{1,120}\n$/);
    assert.equal(answer.headers['set-cookie'], undefined);
  }
  assert.equal(await rawSocket(served.origin, withQuery('/api'), headers), status);
}

test('the printed address gives the page and a cookie, which opens everything else', async () => {
  const index = await get(`/?token=${served.token}`);
  assert.match(index.body.toString(), /<title>Onebit/);
  assert.match(index.headers['content-security-policy'], /default-src 'self'.*frame-ancestors 'none'/);
  assert.match(index.headers['set-cookie'][0], /HttpOnly; SameSite=Strict/);
  const headers = { cookie: `other=1; ${index.headers['set-cookie'][0].split(';')[0]}`, origin: served.origin };
  for (const path of pages) assert.equal((await get(path, headers)).status, 200, path);
  assert.equal((await sharp((await get(pages.at(-1), headers)).body).metadata()).width, 64);
  (await rawSocket(served.origin, '/api', headers)).close();
  await assertGivesNothing(401, { cookie: headers.cookie, 'sec-fetch-site': 'same-site' });
});

test('no token gives nothing', async () => {
  await assertGivesNothing(401, {});
  await assertGivesNothing(401, {}, 'token=');
});

test('a wrong token gives nothing, however it is sent', async () => {
  for (const token of ['0'.repeat(48), served.token.slice(1), `${served.token}0`]) {
    await assertGivesNothing(401, {}, `token=${token}`);
    await assertGivesNothing(401, { authorization: `Bearer ${token}` });
    await assertGivesNothing(401, { cookie: `onebit-${new URL(served.origin).port}=${token}` });
  }
});

test('a foreign Origin gives nothing, even with the token', async () => {
  for (const origin of ['http://example.org', 'null', 'http://127.0.0.1:1', `${served.origin}.example.org`])
    await assertGivesNothing(403, { ...bearer, origin });
});

test('a foreign Host gives nothing, even with the token and an Origin to match', async () => {
  for (const host of ['example.org', '127.0.0.1.example.org', 'localhost@example.org', 'localhost/x'])
    await assertGivesNothing(403, { ...bearer, host, origin: `http://${host}` });
  assert.equal((await get('/', { ...bearer, host: 'localhost:8000' })).status, 200);
});

test("on a network, the server answers to numbers and to the machine's own names", () => {
  const machine = hostname().toLowerCase().split('.')[0];
  for (const name of ['192.168.1.20', machine, `${machine}.local`]) assert.ok(isOwnName(name, '0.0.0.0'), name);
  for (const name of ['example.org', `${machine}.example.org`]) assert.ok(!isOwnName(name, '0.0.0.0'), name);
  assert.ok(!isOwnName('192.168.1.20', '127.0.0.1'));
});

test('a path that climbs out gives nothing, even with the token', async () => {
  writeFileSync(join(served.home, 'private.png'), 'private');
  const climb = fc.constantFrom('../', '..%2f', '%2e%2e/', '%2e%2e%2f', '..\\', '..%5c', '%252e%252e%252f', '/', './');
  const paths = fc.tuple(
    fc.constantFrom('/', '/cover/', '/main.js/'),
    fc.array(climb, { maxLength: 8 }),
    fc.constantFrom(
      'cli.js',
      'bin/onebit.js',
      'package.json',
      'token.json',
      'private.png',
      `${served.home}/private.png`,
    ),
  );
  const property = fc.asyncProperty(paths, async ([start, climbs, target]) => {
    assert.equal((await get(encodeURI(start + climbs.join('') + target).replaceAll('%25', '%'), bearer)).status, 404);
  });
  await fc.assert(property, { seed: 1, numRuns: 200, examples: [[['/', ['../'], 'cli.js']]] });
});

test('odd requests are refused', async () => {
  assert.equal((await rawRequest(served.origin, '/', { headers: bearer, method: 'POST' })).status, 405);
  assert.equal((await get(pages.at(-1).replace('=64', '=-1'), bearer)).status, 400);
  for (const path of ['/cover/unknown', '/%', '/%00.js', '/nothing.js'])
    assert.equal((await get(path, bearer)).status, 404);
  assert.equal(await rawSocket(served.origin, '/other', bearer), 404);
});

test('too large a message closes its socket, nonsense is ignored, and the server goes on', async () => {
  const socket = await rawSocket(served.origin, '/api', bearer);
  for (const nonsense of ['', '{', 'null', '{"i":1,"p":{}}', Buffer.from([255, 0, 1])]) socket.send(nonsense);
  socket.send(Buffer.alloc(MAX_MESSAGE_BYTES + 1));
  assert.equal((await once(socket, 'close'))[0], 1009);
  assert.equal((await served.api.app.about()).caller, 'local');
});
