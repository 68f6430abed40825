import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { runOnebit } from '../support/cli.ts';
import { generateLibrary } from '../support/generated-library.ts';
import { markedDsd, withoutIdle, writeDsf } from '../support/music.ts';
import { assertSameBytes } from '../support/source-checks.ts';
import { scratchFolder } from '../support/scratch.ts';
import { serveApp } from '../support/served-app.ts';
import { createStudio, onlyTake, soundDsd } from '../support/studio.ts';
import { needsTestDac, trimIdle } from '../support/test-dac.ts';
import { until } from '../support/until.ts';

const SECOND = 352800;

async function serve(context, { env }) {
  const app = await serveApp({ env, home: env.ONEBIT_HOME });
  context.after(() => app.stop());
  return app;
}

describe('onebit ctl and the server', needsTestDac, () => {
  test('ctl drives the server, and reports its state', async (t) => {
    const studio = createStudio();
    const { dac, env, onebit } = studio;
    assert.match((await runOnebit(['ctl', 'status'], env)).stderr, /^onebit: .*running/);
    const { api } = await serve(t, studio);
    const status = async () => JSON.parse((await onebit('ctl', 'status', '--json')).stdout);
    await onebit('setup', 'dac_192k', '--dsd', 'dop');
    await onebit('ctl', 'play', writeDsf(markedDsd(60 * SECOND)), writeDsf(markedDsd(60 * SECOND), {}, 'second.dsf'));
    await until(async () => (await api.player.status()).seconds > 0);
    const { state, device, bitPerfect, route } = await status();
    assert.deepEqual(
      [state, device, bitPerfect, route.summary],
      ['playing', 'dac_192k', true, 'DSD64 - DoP 176.4 kHz'],
    );

    await onebit('ctl', 'pause');
    await onebit('ctl', 'seek', '12.5');
    assert.partialDeepStrictEqual(await status(), { state: 'paused', seconds: 12.5 });
    await onebit('ctl', 'resume');
    assert.partialDeepStrictEqual(await runOnebit(['ctl', 'volume', '-10'], env), { code: 1, stdout: '' });
    await onebit('setup', 'dac_192k', '--volume', 'software');
    await onebit('ctl', 'volume', '-10');
    await onebit('ctl', 'next');
    assert.partialDeepStrictEqual(await status(), { bitPerfect: false, volumeDb: -10, track: { title: 'second' } });
    await onebit('ctl', 'stop');
    assert.partialDeepStrictEqual(await status(), { state: 'stopped', seconds: 0, route: null });
    assert.ok(withoutIdle(soundDsd(onlyTake(dac, 'dac_192k'))).length > 0);
  });

  test('quitting leads out, and the queue and the place survive a restart', async (t) => {
    const studio = createStudio();
    const [first, second] = [markedDsd(5 * SECOND), markedDsd(9000, 2, 2)];
    await studio.onebit('setup', 'dac_192k', '--dsd', 'dop');
    const before = await serve(t, studio);
    await before.api.app.updateSettings({ fades: false });
    await before.api.player.playPaths({ paths: [writeDsf(first), writeDsf(second)] });
    await until(async () => (await before.api.player.status()).seconds > 0);
    await before.stop();

    const { api } = await serve(t, studio);
    assert.partialDeepStrictEqual(await api.player.status(), { state: 'paused', index: 0, queueLength: 2 });
    await api.player.resume();
    await until(async () => (await api.player.status()).state === 'stopped');
    assertSameBytes(
      Buffer.concat(studio.dac.takes('dac_192k').map((take) => withoutIdle(soundDsd(take)))),
      Buffer.concat([first, second]),
    );
  });

  test('DSD256 plays through a full scan with no underrun', async (t) => {
    const studio = createStudio();
    const folder = scratchFolder();
    generateLibrary(folder, 5000);
    const music = markedDsd(4 * SECOND);
    await studio.onebit('setup', 'dac_1536k', '--dsd', 'dop');
    const { api } = await serve(t, studio);
    await api.player.setOrder({ repeat: 'one' });
    await api.player.playPaths({ paths: [writeDsf(music, { rate: 11289600 })] });
    await until(async () => (await api.player.status()).seconds > 0);
    await api.library.addFolder({ path: folder });
    await until(async () => {
      const { scan, counts } = await api.library.status();
      return !scan && counts.tracks === 5000;
    });
    await api.player.stop();
    // The last tenth of a second holds the stop's fade.
    const dsd = trimIdle(soundDsd(onlyTake(studio.dac, 'dac_1536k')), 2).subarray(0, -music.length / 10);
    assert.ok(dsd.length > 0);
    assertSameBytes(dsd, Buffer.alloc(dsd.length, music));
  });
});
