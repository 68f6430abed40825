/** Debian's playerctl drives `onebit serve` over a private session bus. The tests follow on in order. */
import assert from 'node:assert/strict';
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import sharp from 'sharp';
import { BUILT_ENTRY } from '../support/cli.ts';
import { dsfFile, id3Tag } from '../support/dsd-files.ts';
import { scratchFolder } from '../support/scratch.ts';
import { serveApp } from '../support/served-app.ts';
import { until } from '../support/until.ts';

describe('MPRIS', { skip: process.platform !== 'linux' && 'only Linux has it' }, () => {
  const music = scratchFolder();
  const files = ['1 é #1.dsf', '2.dsf'].map((name) => join(music, name));
  const env = { DBUS_SESSION_BUS_ADDRESS: `unix:path=${join(scratchFolder(), 'bus')}` };
  let bus, served, signals;
  let heard = '';

  const playerctl = async (...args) =>
    (
      await promisify(execFile)('playerctl', ['-p', 'onebit', ...args], { env: { ...process.env, ...env } })
    ).stdout.trim();
  const shows = (text, ...args) => until(async () => (await playerctl(...args).catch(() => '')) === text);
  const reaches = (holds) => until(async () => holds(await served.api.player.status()));

  before(async () => {
    const silence = Buffer.alloc(2 * 352_800 * 30, 0x69);
    for (const [i, TIT2] of ['Air &\n<Graces>', 'Second'].entries())
      writeFileSync(files[i], dsfFile(silence, { tag: id3Tag({ TIT2, TPE1: 'Trio', TALB: 'Songs' }) }));
    await sharp({ create: { width: 8, height: 8, channels: 3, background: 'red' } }).toFile(join(music, 'cover.png'));
    bus = spawn('dbus-daemon', [
      '--session',
      '--nofork',
      '--print-address',
      `--address=${env.DBUS_SESSION_BUS_ADDRESS}`,
    ]);
    await once(bus.stdout, 'data');
    signals = spawn('dbus-monitor', ['--session', 'member=Seeked'], { env: { ...process.env, ...env } });
    signals.stdout.on('data', (text) => (heard += text));
    served = await serveApp({ env, entry: BUILT_ENTRY });
    const { id } = (await served.api.outputs.list()).find(({ name }) => name === 'Virtual DAC');
    await served.api.outputs.select({ id });
  });

  after(async () => {
    await served?.stop();
    for (const child of [signals, bus]) child.kill();
  });

  test('shows the track, its length and its cover', async () => {
    await shows('Stopped', 'status');
    await served.api.player.playPaths({ paths: files });
    await shows('Playing', 'status');
    await shows(
      'Air & <Graces>|Trio|Songs|30000000',
      'metadata',
      '-f',
      '{{title}}|{{artist}}|{{album}}|{{mpris:length}}',
    );
    const cover = await until(() => playerctl('metadata', 'mpris:artUrl').catch(() => ''));
    assert.equal((await sharp(readFileSync(fileURLToPath(cover))).metadata()).format, 'jpeg');
  });

  test('pauses, seeks, and tells of a seek that was made in the app', async () => {
    await playerctl('pause');
    await shows('Paused', 'status');
    await playerctl('position', '12.5');
    await reaches(({ state, seconds }) => state === 'paused' && seconds === 12.5);
    await playerctl('position', '2-');
    await shows('10.500000', 'position');
    await served.api.player.seek({ seconds: 20 });
    await until(() => heard.includes('int64 20000000'));
  });

  test('skips, orders the queue and opens a file', async () => {
    await playerctl('next');
    await shows('Second', 'metadata', 'title');
    await playerctl('loop', 'Track');
    await playerctl('shuffle', 'On');
    await reaches(({ repeat, shuffle }) => repeat === 'one' && shuffle);
    await shows('Track', 'loop');
    await playerctl('open', pathToFileURL(files[0]).href);
    await reaches(
      ({ state, queueLength, entry }) => state === 'playing' && queueLength === 1 && entry?.info.ref.path === files[0],
    );
  });

  test('sets the volume, on a scale where a half is 18 dB down', async () => {
    const { id } = (await served.api.outputs.list()).find(({ current }) => current);
    await served.api.outputs.updateProfile({ id, changes: { volume: 'software' } });
    await playerctl('volume', '0.5');
    await reaches(({ volume }) => Math.round(volume.db) === -18);
    await shows('0.500000', 'volume');
  });

  test('plays on when the bus ends, and still ends cleanly', async () => {
    bus.kill();
    await once(bus, 'close');
    await served.api.player.pause();
    await served.api.player.resume();
    await reaches(({ state }) => state === 'playing');
    const { code, stderr } = await served.stop();
    assert.deepEqual([code, stderr], [0, '']);
  });

  test('starts where the bus that it is told of is not there', async () => {
    const alone = await serveApp({ env, entry: BUILT_ENTRY });
    assert.equal((await alone.api.player.status()).state, 'stopped');
    const { code, stderr } = await alone.stop();
    assert.deepEqual([code, stderr], [0, '']);
  });
});
