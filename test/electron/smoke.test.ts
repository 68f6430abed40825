/** The real Electron: the packaged app that ONEBIT_APP names, or else the checkout wherever the binary is there. */
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { chromium } from 'playwright-core';
import { electronBinary, hasDisplay } from '../../build/electron-binary.ts';
import { connectToRunningApp } from '../../core/api/server/client.ts';
import { packageRoot } from '../../core/paths.ts';
import { dsfFile, id3Tag } from '../support/dsd-files.ts';
import { dsdMusic } from '../support/dsd-music.ts';
import { scratchFolder } from '../support/scratch.ts';
import { until } from '../support/until.ts';

const { ONEBIT_APP } = process.env;
const command = ONEBIT_APP ? [ONEBIT_APP] : [electronBinary(), packageRoot];
const skip = ONEBIT_APP || (command[0] && hasDisplay()) ? false : "needs Electron's binary and a display";

test('the real app opens its window, plays DSD to the Virtual DAC, and quits', { skip }, async (context) => {
  const home = scratchFolder();
  const file = join(scratchFolder(), 'smoke.dsf');
  writeFileSync(file, dsfFile(dsdMusic(352800 * 2), { tag: id3Tag({ TIT2: 'Smoke test' }) }));

  const netLog = join(scratchFolder(), 'net.json');
  const env = { ...process.env, ONEBIT_HOME: home, ELECTRON_RUN_AS_NODE: undefined };
  const child = spawn(command[0], [...command.slice(1), '--remote-debugging-port=0', `--log-net-log=${netLog}`], {
    env,
  });
  const exited = once(child, 'exit');
  context.after(() => child.kill('SIGKILL'));
  let printed = '';
  child.stderr.on('data', (text) => (printed += text));
  const endpoint = await until(() => {
    assert.equal(child.exitCode ?? child.signalCode, null, printed);
    return /DevTools listening on (\S+)\s/.exec(printed)?.[1];
  });

  const browser = await chromium.connectOverCDP(endpoint);
  const pages = () => browser.contexts()[0].pages();
  const page = await until(() => pages().find((open) => open.url().startsWith('onebit://app/')));
  await page.waitForSelector('#root > *');
  const types = await page.evaluate(() => ['onebit', 'require', 'process'].map((name) => typeof globalThis[name]));
  assert.deepEqual(types, ['object', 'undefined', 'undefined']);

  const { api } = await connectToRunningApp(home);
  const { id } = (await api.outputs.list()).find(({ name }) => name === 'Virtual DAC');
  await api.outputs.select({ id });
  await api.player.setOrder({ repeat: 'one' });
  await api.player.playPaths({ paths: [file] });
  await page.getByText('Smoke test').first().waitFor();
  for await (const { receiving, check } of await api.player.meters()) {
    assert.equal(check?.wrongBytes ?? 0, 0);
    if (receiving === 'dsd' && check?.equalBytes > 352800) break;
  }
  assert.ok((await api.analysis.track({ queueKey: (await api.player.status()).entry.key })).peak > 0);

  // Electron takes this as Quit, and may be gone before it answers.
  await (await browser.newBrowserCDPSession()).send('Browser.close').catch(() => {});
  assert.deepEqual(await exited, [0, null]);
  assert.doesNotMatch(readFileSync(join(home, 'logs', 'onebit.log'), 'utf8'), /error:/);
  // It asked nothing of the internet: no dictionary, and no update.
  assert.doesNotMatch(readFileSync(netLog, 'utf8'), /"url":"https?:\/\/(?!127\.0\.0\.1|wpad\/)/);
});
