import assert from 'node:assert/strict';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { parseProfileFile, profileFileText, ProfileStore } from '../../core/output/profile-store.ts';
import { scratchFolder } from '../support/scratch.ts';
import { targetFor } from '../support/targets.ts';

const { profile } = targetFor({ maxDsd: 128, lockSeconds: 1.5, swappedModes: ['dop'] });

test('a file of format version 1 opens whole', () => {
  const folder = scratchFolder();
  const stored = {
    version: 1,
    chosen: { id: 'alsa:usb-1', name: 'A DAC', backend: 'alsa', link: 'direct' },
    profiles: {
      'alsa:usb-1': {
        confirmed: { native: 512, dop: 128, 'dop-pair': 0 },
        lockSeconds: 1.5,
        volume: 'software',
        volumeDb: -12,
      },
    },
  };
  writeFileSync(join(folder, 'outputs.json'), JSON.stringify(stored));
  assert.deepEqual(new ProfileStore(folder, assert.fail).value, stored);
});

test('a damaged store stays until a change replaces it, and is then set aside and reported', async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'outputs.json'), '{"version": 1, "chos');
  const reports = [];
  const store = new ProfileStore(folder, (message) => reports.push(message));
  await store.sync();
  assert.match(store.problem.message, /outputs\.json: its contents are not valid/);
  assert.deepEqual(readdirSync(folder), ['outputs.json']);
  store.changeProfile('dac', { lockSeconds: 1 });
  await store.sync();
  const aside = readdirSync(folder).find((name) => name.includes('damaged'));
  assert.equal(readFileSync(join(folder, aside), 'utf8'), '{"version": 1, "chos');
  assert.match(reports[0], /outputs\.json.*set aside/);
  assert.equal(new ProfileStore(folder, assert.fail).value.profilesWereLost, true);
});

test("a change is saved on top of another process's, and holds while it cannot be saved", async () => {
  const folder = join(scratchFolder(), 'home');
  writeFileSync(folder, 'a file, where the folder should be');
  const reports = [];
  const store = new ProfileStore(folder, (message) => reports.push(message));
  for (const volumeDb of [-10, -40]) {
    store.changeProfile('dac', { volumeDb });
    await store.sync();
  }
  assert.deepEqual([store.value.profiles, reports.length], [{ dac: { volumeDb: -40 } }, 1]);
  rmSync(folder);
  const other = new ProfileStore(folder, assert.fail);
  other.changeProfile('dac', { lockSeconds: 2 });
  await other.sync();
  await store.sync();
  assert.deepEqual(new ProfileStore(folder, assert.fail).value.profiles, { dac: { lockSeconds: 2, volumeDb: -40 } });
});

test('an exported profile imports the same, also after Notepad has saved it', () => {
  const text = profileFileText('Ünïcode DAC', profile).replaceAll('\n', '\r\n');
  const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le');
  for (const bytes of [
    Buffer.from(text),
    Buffer.from(`\ufeff${text}`),
    utf16,
    Buffer.from(utf16).swap16(),
    utf16.subarray(2),
  ]) {
    assert.deepEqual(parseProfileFile(bytes, 'a.json'), profile);
  }
});

test('a wrong profile file is refused by name and cause', () => {
  assert.throws(() => parseProfileFile(Buffer.from('hello'), 'a.txt'), /a\.txt: it is not a Onebit profile/);
  const tooLoud = profileFileText('x', { ...profile, volumeDb: 12 });
  assert.throws(() => parseProfileFile(Buffer.from(tooLoud), 'b.json'), /b\.json.*profile\.volumeDb/);
});
