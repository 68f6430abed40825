// The Windows back ends on node.exe under Wine: the real PortAudio DLL and ASIO helper, with a stand-in ASIO driver.
import assert from 'node:assert/strict';
import { after, before, describe, test } from 'node:test';
import { identify } from '../../core/output/wasapi/identity.ts';
import { dsfFile } from '../support/dsd-files.ts';
import { dsdOf, trimIdle } from '../support/test-dac.ts';
import { until } from '../support/until.ts';
import {
  dacAsDefault,
  DOP,
  dopWords,
  music,
  NATIVE,
  saved,
  standInDriver,
  startWindows,
} from '../support/windows-rig.ts';
import { needsWine } from '../support/wine.ts';

const TO_192 = [44100, 48000, 88200, 96000, 176400, 192000];
const pcm = (bits) => ({ mode: 'pcm', rate: 48000, channels: 2, bits });

test('a USB DAC keeps its Windows identity in another port, and radio links and virtual cables are known', () => {
  const usb = (address, name, port) =>
    identify({ address, name, bus: 'USB', formFactor: '1', adapter: `{1}.USB\\VID_152A&PID_8750&MI_00\\${port}` });
  assert.deepEqual(usb('{a}', 'Speakers (DAC)', '6&1'), usb('{b}', 'Speakers (2- DAC)', '6&2'));
  const other = (bus) => identify({ address: '{c}', name: 'Out', bus, formFactor: '1', adapter: '' });
  assert.deepEqual(other('HDAUDIO'), { id: 'wasapi:{c}', name: 'Out', link: 'direct', isBuiltIn: true });
  const optical = identify({ address: '{d}', name: 'Digital', bus: 'HDAUDIO', formFactor: '8', adapter: '' });
  assert.deepEqual([optical.isBuiltIn, usb('{a}', 'Speakers (DAC)', '6&1').isBuiltIn], [false, false]);
  assert.deepEqual([other('BTHENUM').link, other('ROOT').link], ['wireless', 'shared']);
});

describe('Windows, under Wine', needsWine, () => {
  let windows;
  before(async () => (windows = await startWindows()));
  after(() => windows?.stop());

  test('outputs are listed with what they take, and a driver is asked once and has nothing switched', async () => {
    const driver = standInDriver();
    const jobs = [{ backend: 'wasapi', wire: { ...DOP, rate: 352800 }, parts: [] }];
    const { devices, backends, results } = await windows.runClient(jobs, {
      ...dacAsDefault('dac_192k').env,
      ...driver.env,
    });
    const wasapi = devices.find(({ backend }) => backend === 'wasapi');
    assert.deepEqual([wasapi.rates, wasapi.bits, wasapi.link], [TO_192, [24], 'direct']);
    const asio = devices.filter(({ backend }) => backend === 'asio');
    assert.deepEqual(
      asio.map(({ name, rates, bits, channels, nativeDsdRates }) => [name, rates, bits, channels, nativeDsdRates]),
      [
        [
          'Stand-in (ASIO)',
          [...TO_192, 352800, 384000],
          [32],
          [2, 3, 4],
          [2822400, 3072000, 5644800, 6144000, 11289600, 12288000],
        ],
      ],
    );
    assert.deepEqual(driver.calls(), ['init']);
    assert.match(backends.PortAudio, /19\.7\.0/);
    assert.equal(backends['Feeding the device'], 'native');
    assert.deepEqual([devices[0].id, wasapi.ownVolume.db], ['system', 0]);
    assert.equal(results[0].code, 'device-refused');
  });

  test('WASAPI refuses DoP on a 16-bit device', async () => {
    const dac = dacAsDefault('dac_16bit');
    const { results } = await windows.runClient(
      [{ backend: 'wasapi', wire: DOP, parts: [saved(dopWords(music(4000)))] }],
      dac.env,
    );
    assert.match(results[0].message, /it does not take DoP at 176.4 kHz/);
    assert.equal(dac.played(176400).bytes.length, 0);
  });

  test('ASIO sends the right silence when starved, in every sample type, and loses no music', async () => {
    const [first, second] = [music(4 * 5001), music(4 * 3000, 2)];
    const both = Buffer.concat([first, second]);
    const words = dopWords(both);
    const asWords = [words.subarray(0, 2 * first.length), words.subarray(2 * first.length)].map((part) => saved(part));
    const asBytes = [saved(first), saved(second)];
    const fromWords = (convert) => (bytes) => {
      const samples = Int32Array.from({ length: bytes.length / 4 }, (_, index) => convert(bytes, 4 * index));
      return dsdOf({ bytes: Buffer.from(samples.buffer), format: 'S32_LE', channels: 2 });
    };
    const byte = (bit) => [0, 1, 2, 3, 4, 5, 6, 7].reduce((sum, index) => 2 * sum + bit(index), 0);
    const fromBytes =
      (convert, shrink = 1) =>
      (bytes) => ({
        dsd: Buffer.from(Array.from({ length: bytes.length / shrink }, (_, at) => convert(bytes, at))),
        faults: 0,
      });
    const cases = [
      { wire: DOP, type: 18, decode: fromWords((bytes, at) => bytes.readInt32LE(at)) },
      { wire: DOP, type: 27, decode: fromWords((bytes, at) => bytes.readInt32LE(at) * 256) },
      { wire: DOP, type: 19, decode: fromWords((bytes, at) => bytes.readFloatLE(at) * 2 ** 31) },
      { wire: DOP, type: 17, decode: (bytes) => dsdOf({ bytes, format: 'S24_3LE', channels: 2 }) },
      { wire: NATIVE, type: 33, decode: fromBytes((bytes, at) => bytes[at]) },
      { wire: NATIVE, type: 32, decode: fromBytes((bytes, at) => byte((index) => (bytes[at] >> index) & 1)) },
      {
        wire: NATIVE,
        type: 40,
        decode: fromBytes((bytes, at) => byte((index) => bytes[8 * at - 7 * (at % 2) + 2 * index]), 8),
      },
    ].map((it) => ({
      ...it,
      driver: standInDriver({ [it.wire === DOP ? 'STAND_IN_PCM' : 'STAND_IN_DSD']: `${it.type}` }),
    }));
    const sixteenBits = standInDriver({ STAND_IN_PCM: '16' });
    const samples = Int32Array.from({ length: 2000 }, (_, index) => (index % 2 ? -index : index + 1) << 16);
    const { results } = await windows.runClient([
      ...cases.map(({ wire, driver }) => ({
        backend: 'asio',
        wire,
        parts: wire === DOP ? asWords : asBytes,
        env: driver.env,
      })),
      { backend: 'asio', wire: pcm(16), parts: [saved(samples)], env: sixteenBits.env },
    ]);
    for (const [index, { type, decode, driver }] of cases.entries()) {
      const { dsd, faults } = decode(driver.played());
      assert.deepEqual([faults, results[index].underruns], [0, 1], `type ${type}`);
      assert.ok(trimIdle(dsd, 2).length > both.length, `type ${type} has silence in the middle`);
      assert.ok(both.equals(dsd.filter((it) => it !== 0x69)), `type ${type}`);
    }
    const nativeCalls = [
      'init',
      'set DSD',
      'set rate',
      'create buffers',
      'start',
      'stop',
      'dispose buffers',
      'set PCM',
    ];
    assert.deepEqual(cases[4].driver.calls(), nativeCalls);
    const played = new Int16Array(new Uint8Array(sixteenBits.played()).buffer);
    assert.deepEqual(
      [...trimIdle(played, 2, 0)],
      Array.from(samples, (sample) => sample >> 16),
    );
  });

  test('the ASIO helper lets go of the driver when its parent is killed', async () => {
    const driver = standInDriver();
    await windows.startClient(
      [{ backend: 'asio', wire: NATIVE, parts: [saved(music(4000))], env: driver.env, thenDie: true }],
      {},
    );
    await until(() => driver.calls().at(-1) === 'set PCM');
    assert.ok(driver.calls().includes('stop'));
  });

  for (const { name, rate, format } of [
    { name: 'dac_192k', rate: 2822400, format: 'S24_3LE' },
    { name: 'dac_1536k', rate: 11289600, format: 'S32_LE' },
  ]) {
    test(`onebit play sends DSD${rate / 44100} through WASAPI exclusive to ${name}, exactly`, async () => {
      const dac = dacAsDefault(name);
      const dsd = music(rate / 8);
      const device = await windows.wasapiName(dac.env);
      const run = await windows.onebit(
        ['play', saved(dsfFile(dsd, { rate }), 'dsf'), '--device', device, '--dsd', 'dop'],
        dac.env,
      );
      assert.equal(run.code, 0, run.stderr);
      const take = dac.played(rate / 16);
      const received = dsdOf(take);
      assert.deepEqual([take.format, received.faults], [format, 0]);
      assert.ok(dsd.equals(trimIdle(received.dsd, 2)));
    });
  }

  for (const mode of ['dop', 'native']) {
    test(`onebit play sends a DSF through ASIO as ${mode}, exactly`, async () => {
      const driver = standInDriver();
      const dsd = music(352800);
      const run = await windows.onebit(
        ['play', saved(dsfFile(dsd), 'dsf'), '--device', 'Stand-in (ASIO)', '--dsd', mode],
        driver.env,
      );
      assert.equal(run.code, 0, run.stderr);
      const bytes = driver.played();
      const received = mode === 'dop' ? dsdOf({ bytes, format: 'S32_LE', channels: 2 }) : { dsd: bytes, faults: 0 };
      assert.equal(received.faults, 0);
      assert.ok(dsd.equals(trimIdle(received.dsd, 2)));
    });
  }
});
