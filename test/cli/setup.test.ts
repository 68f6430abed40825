import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { describe, test } from 'node:test';
import { BUILT_ENTRY, runOnebit } from '../support/cli.ts';
import { writeFixture } from '../support/music.ts';
import { createStudio } from '../support/studio.ts';
import { needsTestDac } from '../support/test-dac.ts';
import { until } from '../support/until.ts';

const ratesUpTo = (top) =>
  [1, 2, 4, 8, 16, 32].flatMap((multiple) => [44100 * multiple, 48000 * multiple]).filter((rate) => rate <= top);
const listed = async (onebit) => JSON.parse((await onebit('devices', '--json')).stdout);

describe('onebit devices, setup and doctor', { ...needsTestDac, concurrency: 2 }, () => {
  test('devices gives the true rates, bits and channels of all nine test devices', async () => {
    const devices = (await listed(createStudio().onebit)).filter(({ name }) => name.startsWith('dac_'));
    assert.deepEqual(
      Object.fromEntries(devices.map(({ name, rates, bits, channels, dsd }) => [name, [rates, bits, channels, dsd]])),
      {
        dac_16bit: [ratesUpTo(192000), [16], [2], null],
        dac_48k: [[48000], [24], [2], null],
        dac_96k: [ratesUpTo(96000), [24], [2], null],
        dac_192k: [ratesUpTo(192000), [24], [2], null],
        dac_384k: [ratesUpTo(384000), [32], [2], null],
        dac_1536k: [ratesUpTo(1536000), [32], [2], null],
        dac_native: [ratesUpTo(768000), [32], [2], null],
        dac_aes: [ratesUpTo(192000), [24], [2, 4], null],
        dac_surround: [ratesUpTo(384000), [32], [2, 6, 8], null],
      },
    );
  });

  test('setup stores a profile, keeps what it is not told, and exports it for another output', async () => {
    const { onebit } = createStudio();
    const eq = writeFixture('eq.txt', 'Preamp: -3 dB\r\nFilter 1: ON PK Fc 105 Hz Gain 3.0 dB Q 0.70\r\n');
    await onebit('setup', 'dac_1536k', '--dsd', 'dop', '--max-dsd', '128');
    await onebit('setup', 'dac_1536k', '--volume', 'software', '--eq', eq);
    const { stdout } = await onebit('setup', 'dac_1536k', '--export');
    const { confirmed, volume, eqBands } = JSON.parse(stdout).profile;
    assert.deepEqual(
      [confirmed.dop, volume, eqBands],
      [128, 'software', [{ type: 'peak', frequency: 105, q: 0.7, gainDb: 3 }]],
    );
    await onebit('setup', 'dac_384k', '--import', writeFixture('profile.json', stdout));
    await onebit('setup', 'dac_1536k', '--forget');
    const known = (await listed(onebit)).filter(({ name, dsd }) => dsd && name.startsWith('dac_'));
    assert.deepEqual(
      known.map(({ name, dsd, current }) => [name, dsd, current]),
      [['dac_384k', 'dop', true]],
    );
    assert.match((await onebit('doctor')).stdout, /PortAudio[^]*dac_384k \(alsa, plugin, chosen\)/);
  });

  test('an unknown device or mode is refused', async () => {
    const { env } = createStudio();
    for (const [args, message] of [
      [['nothing', '--dsd', 'dop'], /no output named "nothing"/],
      [['dac_192k', '--dsd', 'fast'], /Allowed choices/],
    ]) {
      const { code, stderr } = await runOnebit(['setup', ...args], env);
      assert.equal(code, 1);
      assert.match(stderr, message);
    }
  });

  test('in a terminal, setup asks what was heard and stores the answer', async () => {
    const { env, onebit } = createStudio();
    const variables = { ...process.env, ...env, NODE: process.execPath, ENTRY: BUILT_ENTRY };
    const terminal = spawn('script', ['-qec', '"$NODE" "$ENTRY" setup dac_192k', '/dev/null'], { env: variables });
    let screen = '';
    terminal.stdout.on('data', (text) => (screen += text));
    for (const [question, answer] of [
      ['Turn your amplifier down', ''],
      ['as DSD64, sent', '1'],
      ['48k family', '2'],
      ['Which side', '1'],
      ['How many beeps', '6'],
    ]) {
      await until(() => screen.includes(question));
      terminal.stdin.write(`${answer}\n`);
    }
    assert.deepEqual(await once(terminal, 'close'), [0, null]);
    assert.match(screen, /24-bit( +yes){6}[^]*dac_192k plays DSD/);
    assert.equal((await listed(onebit)).find(({ current }) => current).dsd, 'dop');
  });
});
