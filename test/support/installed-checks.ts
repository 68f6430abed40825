/** What any installed Onebit must do. `command` is the program with any leading arguments. */
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { hash } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { connectToRunningApp } from '../../core/api/server/client.ts';
import { openSource } from '../../core/formats/open.ts';
import { corpus } from './corpus.ts';
import { dsfFile } from './dsd-files.ts';
import { dsdMusic } from './dsd-music.ts';
import { rawRequest } from './http.ts';
import { scratchFolder } from './scratch.ts';
import { createTestDac, dsdOf, trimIdle } from './test-dac.ts';

/** A DSF of the corpus where there is one, and one of our own otherwise. */
function recording() {
  const entry = corpus.find(({ path }) => path.endsWith('0.1-sec.dsf'));
  const dsd = dsdMusic(100_000);
  const file = join(scratchFolder(), 'music.dsf');
  writeFileSync(file, dsfFile(dsd));
  return entry ?? { file, dsdSha256: hash('sha256', dsd) };
}

function run([program, ...leading], args, env) {
  return promisify(execFile)(program, [...leading, ...args], { cwd: scratchFolder(), env: { ...process.env, ...env } });
}

export async function assertPlaysExactly(command, env = {}) {
  const dac = createTestDac();
  const { file, dsdSha256 } = recording();
  const fullEnv = { ...env, ...dac.env, ONEBIT_HOME: scratchFolder() };
  await run(command, ['play', file, '--device', 'dac_384k', '--dsd', 'dop'], fullEnv);

  const source = await openSource({ path: file });
  const blocks = [];
  for (let block; (block = await source.read(65_536)).length > 0;) blocks.push(block);
  await source.close();
  const expected = Buffer.concat(blocks);
  assert.equal(hash('sha256', expected), dsdSha256);
  const { dsd, faults } = dsdOf(dac.takes('dac_384k').at(-1));
  assert.equal(faults, 0);
  assert.ok(Buffer.from(trimIdle(dsd, 2)).equals(trimIdle(expected, 2)), 'the DAC got other bits');
}

/** Also loads what playing does not: SQLite, the watcher, sharp and the analysis thread. */
export async function assertServesApp(command, env = {}) {
  const home = scratchFolder();
  const running = run(command, ['serve', '--port', '0'], { ...env, ONEBIT_HOME: home });
  try {
    const [printed] = await Promise.race([once(running.child.stdout, 'data'), running]);
    const { origin, search } = new URL(printed);
    const get = (path) => rawRequest(origin, path + search);
    assert.match((await get('/')).body.toString(), /<title>Onebit/);
    assert.equal((await get('/main.js')).status, 200);

    const music = scratchFolder();
    writeFileSync(join(music, 'a.dsf'), dsfFile(dsdMusic(40_960)));
    writeFileSync(join(music, 'cover.png'), (await get('/icon.png')).body);
    await run(command, ['scan', music], { ...env, ONEBIT_HOME: home });
    const { api } = await connectToRunningApp(home);
    await api.player.playPaths({ paths: [music], when: 'last' });
    const { id, coverId } = (await api.queue.page({ offset: 0, limit: 1 })).items[0];
    assert.equal((await get(`/cover/${coverId}`)).status, 200);
    assert.ok((await api.analysis.track({ trackId: id })).peak > 0);
  } finally {
    running.child.kill();
  }
  assert.equal((await running).stderr, '');
}
