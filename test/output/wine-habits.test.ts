// The Windows back ends under Wine, with stalls, crashes, and the habits of ASIO drivers.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { dsfFile } from '../support/dsd-files.ts';
import { withoutIdle } from '../support/music.ts';
import { tones, wavFile } from '../support/pcm-files.ts';
import { assertRoughButExact, createPuppet, gaplessAlbum, playRoughly, PUPPET_MODULE } from '../support/rough-play.ts';
import { dsdOf, pcmOf, trimIdle } from '../support/test-dac.ts';
import { until } from '../support/until.ts';
import { compileDll, dacAsDefault, DOP, dopWords, music, NATIVE, saved } from '../support/windows-rig.ts';
import { STAND_INS, standInDriver, startWindows } from '../support/windows-rig.ts';
import { needsWine, windowsPath } from '../support/wine.ts';

const needs = process.env.ONEBIT_HEAVY === '1' ? needsWine : { skip: 'set ONEBIT_HEAVY=1' };
/** A stall is twice as long. The default buffer, with its stall of 400 ms, needs a machine that is not busy. */
const BUFFER_MS = Number(process.env.ONEBIT_BUFFER_MS ?? 1000);
const importing = (file) => ({ NODE_OPTIONS: `--import=file:///Z:${encodeURI(file)}` });

describe('Windows, under Wine, when things go wrong', needs, () => {
  let windows;
  before(async () => (windows = await startWindows()));
  after(() => windows?.stop());

  async function playOnWasapi(dac, files, env = {}) {
    const device = await windows.wasapiName(dac.env);
    const args = ['play', '--strict', '--device', device, '--dsd', 'dop', ...files];
    const run = await windows.onebit(args, { ...dac.env, ONEBIT_BUFFER_MS: String(BUFFER_MS), ...env });
    assert.equal(run.code, 0, run.stderr);
    return run;
  }

  const worked = (puppet) => ({ ...importing(PUPPET_MODULE), PUPPET: windowsPath(puppet.file) });

  for (const [multiple, name, sampleBytes] of [
    [64, 'dac_192k', 3],
    [256, 'dac_1536k', 4],
  ] as const) {
    test(`a DSD${multiple} album is exact, and never unmarked, through a pause, a seek and a stall`, async () => {
      const [dac, puppet, album] = [dacAsDefault(name), createPuppet(), gaplessAlbum(multiple, 4.5)];
      const [{ stderr }] = await Promise.all([
        playOnWasapi(dac, album.files.map(windowsPath), worked(puppet)),
        playRoughly(puppet, dac.recording, { sampleBytes, stall: 2 * BUFFER_MS }),
      ]);
      assert.match(stderr, /bit-perfect/);
      assertRoughButExact(dac.played((44100 * multiple) / 16), album.music);
    });
  }

  test('PCM at 44.1/16 and 192/24 is exact', async () => {
    const dac = dacAsDefault('dac_192k');
    const formats = [
      { rate: 44100, bits: 16 },
      { rate: 192000, bits: 24 },
    ];
    const signals = formats.map(({ rate, bits }) => tones(rate / 10, { bits }));
    await playOnWasapi(
      dac,
      formats.map((format, index) => saved(wavFile(signals[index], format), 'wav')),
    );
    for (const [index, { rate }] of formats.entries())
      assert.deepEqual(trimIdle(pcmOf(dac.played(rate)), 2, 0), trimIdle(signals[index], 2, 0));
  });

  test('without the native part, blocking writes are exact', async () => {
    const [dac, dsd] = [dacAsDefault('dac_192k'), music(352800)];
    const env = { ...importing(join(STAND_INS, 'no-native-part.ts')), ONEBIT_BUFFER_MS: '2000' };
    await playOnWasapi(dac, [saved(dsfFile(dsd), 'dsf')], env);
    const heard = dsdOf(dac.played(176400));
    assert.ok(heard.faults === 0 && withoutIdle(heard.dsd).equals(dsd));
    const { stdout } = await windows.onebit(['doctor'], { ...dac.env, ...env });
    assert.match(stdout, /blocking writes.*MinGW/);
  });

  test('a driver host that crashes costs one stream, and the music then plays on', async () => {
    const [dac, puppet, dsd] = [dacAsDefault('dac_192k'), createPuppet(), music(3 * 705600)];
    const playing = playOnWasapi(dac, [saved(dsfFile(dsd), 'dsf')], worked(puppet));
    await until(() => dac.recording().length > 6 * 176400 * (1.25 * BUFFER_MS + 1500) * 0.001);
    puppet.order('answer crashed  ');
    puppet.order('crash host');
    assert.match((await playing).stderr, /its driver crashed/);
    assert.ok(
      withoutIdle(dsdOf(dac.played(176400)).dsd)
        .subarray(-705600)
        .equals(dsd.subarray(-705600)),
    );
  });

  test('System output plays through the mixer, with no addon', async () => {
    const dac = dacAsDefault('dac_384k');
    const signal = tones(4800, { bits: 24 });
    const run = await windows.onebit(
      ['play', '--volume', '0', saved(wavFile(signal, { rate: 48000, bits: 24 }), 'wav')],
      dac.env,
    );
    assert.match(run.stderr, /System output/);
    assert.ok(Buffer.from(pcmOf(dac.played(48000)).buffer).includes(Buffer.from(signal.buffer)), run.stderr);
  });

  test("a device's own volume is read from the hardware alone, and set no louder than asked", async () => {
    const run = await windows.runNode([join(STAND_INS, 'windows-volume-client.ts'), compileDll('endpoint-volume')]);
    const at = (db, muted) => ({ db, muted, minDb: -60 });
    assert.deepEqual(JSON.parse(run.stdout), [null, at(-23, true), at(-11, true), at(-60, true), at(0, false)]);
  });

  async function playOnAsio(cases) {
    const dsd = music(800_000);
    const drivers = cases.map(({ env }) => standInDriver(env));
    const [asBytes, asWords] = [saved(dsd), saved(dopWords(dsd))];
    const { results } = await windows.runClient(
      cases.map(({ wire = DOP }, index) => ({
        backend: 'asio',
        wire,
        parts: [wire === DOP ? asWords : asBytes],
        env: drivers[index].env,
      })),
    );
    return { dsd, drivers, results };
  }

  const habit = (name, wire = DOP) => ({ env: { STAND_IN_HABIT: name }, wire });

  test('ASIO loses no byte to a driver that counts bytes, asks for a reset, or starts slowly', async () => {
    const cases = [habit('counts-bytes', NATIVE), habit('reset'), habit('slow-start')];
    const { dsd, drivers, results } = await playOnAsio(cases);
    assert.deepEqual(
      results.map(({ message }) => message),
      [undefined, undefined, undefined],
    );
    assert.ok(trimIdle(drivers[0].played(), 2).equals(dsd));
    for (const driver of drivers.slice(1))
      assert.ok(withoutIdle(dsdOf({ bytes: driver.played(), format: 'S32_LE', channels: 2 }).dsd).equals(dsd));
    const opening = ['init', 'create buffers', 'start', 'stop', 'dispose buffers'];
    assert.deepEqual(
      drivers[1].calls().filter((call) => call !== 'set rate'),
      [...opening, ...opening],
    );
  });

  test('an ASIO driver that refuses, lies, crashes or hangs costs one stream, and is left in PCM', async () => {
    const [REFUSED, GONE] = ['device-refused', 'device-gone'];
    const failures = [
      [{ env: { STAND_IN_PCM: '16' } }, REFUSED, 'its driver does not take 24-bit samples'],
      [{ env: { STAND_IN_DSD: '0' }, wire: NATIVE }, REFUSED, 'its driver does not take native DSD'],
      [habit('wrong-rate'), REFUSED, 'its driver did not change to 176400 Hz'],
      [habit('crash-init'), GONE, 'its driver crashed'],
      [habit('hang'), GONE, 'it has stopped taking audio'],
      [habit('resets'), GONE, 'its driver keeps asking to be reset'],
      [habit('crash', NATIVE), GONE, 'its driver crashed'],
    ] as const;
    const { drivers, results } = await playOnAsio([
      ...failures.map(([it]) => it),
      habit('hang-stop', NATIVE),
      { env: {} },
    ]);
    assert.deepEqual(
      results.slice(0, -2),
      failures.map(([, code, cause]) => ({ code, message: `Stand-in (ASIO): ${cause}` })),
    );
    assert.match(results.at(-2).warnings.join(), /its driver would not stop/);
    assert.deepEqual(results.at(-1).warnings, [], 'it plays again afterwards');
    for (const driver of drivers.slice(-3, -1))
      assert.deepEqual(driver.calls().slice(-3), ['start', 'init', 'set PCM']);
  });

  test('an ASIO driver that was left in DSD is listed, beside one that hangs as it loads', async () => {
    const driver = standInDriver({ STAND_IN_SECOND: '1' });
    driver.leaveInDsd();
    const { devices } = await windows.runClient([], driver.env);
    assert.deepEqual(
      devices.filter(({ backend }) => backend === 'asio').map(({ name, busy, rates }) => [name, busy, rates[0]]),
      [
        ['Another stand-in (ASIO)', true, undefined],
        ['Stand-in (ASIO)', false, 44100],
      ],
    );
  });
});
