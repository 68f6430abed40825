import assert from 'node:assert/strict';
import { test } from 'node:test';
import { startApp } from '../support/browser.ts';
import { addVolume } from '../support/dac-volume.ts';
import { markedDsd, writeDsf } from '../support/music.ts';
import { createTestDac, needsTestDac } from '../support/test-dac.ts';
import { until } from '../support/until.ts';

test('a lowered DAC is named with its figure, and is set to 0 dB only after a warning', needsTestDac, async (t) => {
  const dac = createTestDac();
  const volume = addVolume(dac, 'dac_192k');
  volume.set('-23 -23 1');
  const { api, journey, stop } = await startApp({ env: dac.env });
  t.after(stop);
  const id = 'alsa:pcm:dac_192k';
  await api.outputs.updateProfile({ id, changes: { confirmed: { native: 0, dop: 64, 'dop-pair': 0 } } });
  await api.outputs.select({ id });
  await api.player.playPaths({ paths: [writeDsf(markedDsd(352800 * 10))] });
  await api.player.pause();
  await journey(
    async (ui) => {
      await ui.sees('The volume of dac_192k is at -23 dB');
      await ui.button('Set to 0 dB…').first().click();
      await ui.sees('it may be very loud');
      assert.equal(volume.get(), '-23 -23 1');
      await ui.button('Set it to 0 dB').click();
      await ui.sees('Its own volume is at 0');
      await until(() => volume.get() === '0 0 1');
    },
    { screen: 'outputs' },
  );
});
