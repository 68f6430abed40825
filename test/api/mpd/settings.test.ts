import assert from 'node:assert/strict';
import { test } from 'node:test';
import { startApp } from '../../support/browser.ts';
import { connectMpd } from '../../support/mpd-client.ts';

test('the switch in Settings opens the port, takes a password, and closes it', async (context) => {
  const app = await startApp();
  context.after(() => app.stop());
  await app.api.mpd.configure({ port: 0 });
  const connectNow = async () => connectMpd(Number((await app.api.mpd.status()).addresses[0].split(':')[1]));
  await app.journey(async (ui) => {
    await ui.visit('Settings');
    await ui.toggle('Answer MPD clients').click();
    await ui.sees('MPD is only open to this computer');
    assert.match(await (await connectNow()).ask('status'), /state: stop/);
    await ui.page.getByLabel('MPD password').fill('secret');
    await ui.page.getByRole('button', { name: 'Set', exact: true }).click();
    await ui.sees('MPD is open to the home network');
    await ui.assertAccessible();
    const client = await connectNow();
    assert.match(await client.ask('status'), /^ACK \[4@0\]/);
    await ui.toggle('Answer MPD clients').click();
    assert.equal(await client.read(), '(closed)');
  });
});
