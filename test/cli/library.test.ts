import assert from 'node:assert/strict';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { runOnebit } from '../support/cli.ts';
import { writeTrack } from '../support/generated-library.ts';
import { scratchFolder } from '../support/scratch.ts';

test('scan, search, playlist, backup and restore', async () => {
  const music = scratchFolder();
  const env = { ONEBIT_HOME: scratchFolder() };
  const onebit = (...args) => runOnebit(args, env, { cwd: music });
  const tags = { artist: 'Band', album: 'Album' };
  const kept = writeTrack(join(music, 'a/1.dsf'), { ...tags, title: 'Café \x1b[2J' });
  const lost = writeTrack(join(music, 'a/2.dsf'), { ...tags, title: 'Lost' });
  writeFileSync(join(music, 'bad.dsf'), 'nonsense');

  const missing = await onebit('scan', 'nowhere');
  assert.deepEqual([missing.code, missing.stderr], [1, `onebit: ${music}/nowhere: no such file or folder\n`]);
  const scanned = await onebit('scan', '.');
  assert.deepEqual([scanned.code, scanned.stdout], [0, '2 tracks in 1 album, 1 problem\n']);
  assert.match(scanned.stderr, /bad\.dsf: it is not audio/);

  rmSync(lost);
  await onebit('scan');
  const [first, second] = JSON.parse((await onebit('search', '--json')).stdout);
  assert.deepEqual(second, { path: lost, title: 'Lost', ...tags, albumId: first.albumId, available: false });
  const { stdout } = await onebit('search', 'CAFE', 'ban');
  assert.ok(stdout.endsWith(`  ${kept}\n`) && !stdout.includes('\x1b') && !stdout.includes('Lost'));

  writeFileSync(join(music, 'Mix.m3u'), 'a/1.dsf\n');
  assert.equal((await onebit('playlist', 'import', 'Mix.m3u')).stdout, 'Mix  1 track\n');
  await onebit('backup', 'saved.json');
  env.ONEBIT_HOME = scratchFolder();
  assert.equal((await onebit('restore', 'saved.json')).stdout, 'Restored the data of 1 track, and 1 playlist\n');
  await onebit('playlist', 'export', 'Mix', 'out.m3u8');
  assert.match(readFileSync(join(music, 'out.m3u8'), 'utf8'), /\na\/1\.dsf\n$/);
});
