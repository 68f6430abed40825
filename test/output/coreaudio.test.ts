// The macOS back end, with its driver host, through the shipped PortAudio over a stand-in HAL.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { before, beforeEach, describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { createMacPlatform } from '../../core/output/coreaudio/index.ts';
import { asProfiled } from '../../core/output/exclusive-choice.ts';
import { systemDevice } from '../../core/output/system/index.ts';
import { builtFile } from '../../core/paths.ts';
import { feed } from '../support/feed-sink.ts';
import { AS_FOUND, buildMacRig, createMac, DAC, INTERFACE, needsMacRig } from '../support/mac/index.ts';
import { scratchFolder } from '../support/scratch.ts';
import { pcmOf, trimIdle } from '../support/test-dac.ts';
import { until } from '../support/until.ts';

const dop = (rate = 176400) => ({ mode: 'dop', rate, channels: 2, bits: 24 });
const pcm = (rate, channels = 2) => ({ mode: 'pcm', rate, channels, bits: 16 });
const bytesOf = (words) => new Uint8Array(words.buffer);
const counting = (length) => Int32Array.from({ length }, (_, index) => (index + 1) << 8);

test('the PortAudio libraries are the very ones whose structs and habits were checked', () => {
  const hashOf = (file) =>
    createHash('sha256')
      .update(readFileSync(builtFile('portaudio', file)))
      .digest('hex');
  assert.deepEqual(['libportaudio.dylib', 'portaudio_x64.dll', 'libportaudio.so.2'].map(hashOf), [
    'af92a4c0ea5726577aa52676bed950e242136d9973576fd332ff765a7710bcd5',
    'e99c079babf9c43c2c3c010e6b343193fbe00d349b1bd6b1506614036390c3cd',
    'c1195f2d8a8535420686a954dfe3669cb8c0a2aa95640ec9ba442a461c110d8a',
  ]);
});

describe('CoreAudio', needsMacRig, () => {
  let rig, platform, mac, dataFolder;
  const find = async (id) => (await platform.survey()).devices.find((device) => device.id === id);
  const openDevice = (device, wire) => platform.open(device, wire, { bufferSeconds: 2, dataFolder });
  const open = async (wire, id = DAC) => openDevice(await find(id), wire);
  const records = () => readdirSync(join(dataFolder, 'device-settings'));

  async function playOut(sink, channels, words) {
    await feed(sink, channels, bytesOf(words));
    await until(() => sink.queued() === 0);
  }

  before(() => {
    rig = buildMacRig();
    const { library, drain } = rig;
    platform = createMacPlatform({ coreAudio: library, coreFoundation: library, portAudio: library, drain });
  });

  beforeEach(() => {
    mac = createMac(rig);
    process.env.STAND_IN_MAC = mac.folder;
    dataFolder = scratchFolder();
  });

  test('lists what the HAL offers, and sets nothing', async () => {
    const { devices, mixer } = await platform.survey();
    assert.deepEqual(
      devices.map(({ id, name, link, bits, rates, channels }) => [id, name, link, bits, rates.at(-1), channels]),
      [
        ['coreaudio:BuiltIn', 'Speakers', 'shared', [24], 48000, [2]],
        [DAC, 'DAC', 'direct', [16, 24], 768000, [2]],
        [`${DAC}#2`, 'DAC', 'direct', [16, 24], 192000, [2]],
        ['coreaudio:usb:Old:08BB:2704', 'Old DAC', 'direct', [16], 192000, [2]],
        ['coreaudio:00-11-22', 'Écouteurs', 'wireless', [24], 48000, [2]],
        [INTERFACE, 'Interface', 'direct', [24], 192000, [2, 6]],
      ],
    );
    assert.deepEqual([mixer.rates, mac.calls()], [[48000], []]);
    assert.equal(platform.describe()['Feeding the device'], 'native');
  });

  test('it hogs, sees each format take effect before opening, holds on across rates, then undoes all', async () => {
    mac.set('reads back other flags');
    for (const rate of [176400, 705600]) {
      const sink = await open(dop(rate));
      assert.equal((await find(DAC)).busy, true);
      await playOut(sink, 2, counting(2000));
      await sink.close({ reopening: rate === 176400 });
    }
    const stream = (rate) => [
      `set ${rate} Hz, 32 bits`,
      `now ${rate} Hz, 32 bits`,
      `open USB:DAC:1410 at ${rate}`,
      'start',
      'stop',
      'close',
    ];
    const undoing = ['set 48000 Hz, 16 bits', 'now 48000 Hz, 16 bits', 'unhog'];
    assert.deepEqual(mac.calls(), ['hog', ...stream(176400), ...stream(705600), ...undoing]);
    assert.deepEqual([mac.state(), records()], [AS_FOUND, []]);
  });

  test('a device that was kept is given up for another, and of twins the one asked for is opened', async () => {
    await (await open(dop())).close({ reopening: true });
    assert.equal(mac.state(), '176400 Hz, 32 bits, hogged');
    const sink = await open(dop(), `${DAC}#2`);
    assert.deepEqual([mac.state(), mac.calls().at(-1)], [AS_FOUND, 'open USB:DAC:1420 at 176400']);
    await sink.close();
  });

  test('it refuses DoP at a rate or depth that is not on offer, and touches nothing', async () => {
    for (const [id, rate] of [
      [`${DAC}#2`, 352800],
      ['coreaudio:usb:Old:08BB:2704', 176400],
    ] as const)
      await assert.rejects(open(dop(rate), id), { code: 'device-refused', message: /does not take DoP/ });
    assert.deepEqual(mac.calls(), []);
  });

  for (const habit of ['refuses changes', 'cuts to 16', 'drifts on open']) {
    test(`a device that ${habit} is never started, and is put back`, async () => {
      mac.set(habit);
      await assert.rejects(open(dop()), { code: 'device-refused', message: /^DAC: .* DoP at 176.4 kHz/ });
      assert.deepEqual([mac.calls().includes('start'), mac.state()], [false, AS_FOUND]);
    });
  }

  for (const [change, value, code, message] of [
    ['format 101', 441002, 'device-refused', /no longer set to DoP/],
    ['hog 101', -1, 'device-busy', /no longer has sole use/],
    ['mono', 1, 'device-refused', /stereo audio as mono/],
    ['unplugged', 1, 'device-gone', /unplugged/],
  ] as const) {
    test(`DoP stops when the device changes under it: ${change}`, async () => {
      const sink = await open(dop());
      sink.write(bytesOf(counting(2)));
      await until(() => mac.framesPlayed() > 0);
      mac.set(change, value);
      await assert.rejects(
        until(() => sink.writable() < 0),
        { code, message },
      );
      await until(() => mac.calls().includes('stop'));
      await sink.close();
      assert.equal(records().length, change === 'unplugged' ? 1 : 0);
    });
  }

  test('with mono audio on, no output counts as untouched', async () => {
    mac.set('mono');
    const { devices } = await platform.survey();
    assert.ok(devices.every((device) => asProfiled(device, { exclusive: true }).link !== 'direct'));
    assert.match(platform.describe().CoreAudio, /stereo audio as mono/);
  });

  test("a device that is hogged is busy, and the owner's hog is never toggled", async () => {
    mac.set('hog 101', process.pid);
    await assert.rejects(open(dop()), { code: 'device-busy' });
    assert.deepEqual(mac.calls(), []);
  });

  test('Bluetooth is neither hogged nor set, and its own delay does not shrink its buffer', async () => {
    const sink = await open(pcm(48000), 'coreaudio:00-11-22');
    await playOut(sink, 2, counting(2000));
    assert.ok(mac.framesPlayed() >= 1000 + 7680, 'a frame counts as played only once the link has carried it');
    await sink.close();
    assert.deepEqual(mac.calls(), ['open 00-11-22 at 48000', 'start', 'stop', 'close']);
    assert.ok(Math.abs(mac.get('period') - 960) <= 1 && sink.bufferFrames > 96000 + 7680);
  });

  test('built-in speakers are shared, unless the profile asks for them alone or relied on that', async () => {
    const speakers = await find('coreaudio:BuiltIn');
    const confirmed = (dop) => ({ confirmed: { native: 0, dop, 'dop-pair': 0 } });
    const linkWith = (changes) => asProfiled(speakers, changes).link;
    const shared = [
      undefined,
      confirmed(0),
      { volume: 'software', volumeDb: -9 },
      { exclusive: false, volume: 'fixed' },
    ];
    const direct = [{ exclusive: true }, confirmed(64), { volume: 'fixed' }, { verifiedAt: '2026-01-01' }];
    assert.deepEqual([...new Set(shared.map(linkWith)), ...new Set(direct.map(linkWith))], ['shared', 'direct']);
    await (await openDevice(speakers, pcm(48000))).close();
    assert.deepEqual(mac.calls(), ['open BuiltIn at 48000', 'close']);
    const alone = asProfiled(speakers, { exclusive: true });
    await (await openDevice(alone, pcm(alone.rates.at(-1)))).close();
    assert.deepEqual(mac.calls().slice(2, 4), ['hog', 'set 192000 Hz, 32 bits']);
  });

  test('System output follows the default device, also off one that is unplugged, and repeats no frame', async () => {
    const sink = await openDevice(systemDevice((await platform.survey()).mixer), pcm(48000));
    const words = counting(2 * sink.bufferFrames);
    sink.write(bytesOf(words));
    await until(() => mac.framesPlayed(1) > 0);
    mac.set('default', 101);
    await until(() => mac.framesPlayed(2) > 0);
    mac.set('unplugged');
    await sleep(200);
    mac.set('default', 104);
    await until(() => mac.framesPlayed(3) > 0);
    await sink.close();
    const heard = Buffer.concat([1, 2, 3].map((take) => mac.take(take).bytes));
    const music = trimIdle(pcmOf({ bytes: heard, format: 'S32_LE' }), 2, 0);
    assert.deepEqual(music, words.subarray(0, music.length));
    assert.deepEqual(
      mac.calls().filter((call) => !/^(start|stop|close)$/.test(call)),
      ['open BuiltIn at 48000', 'open USB:DAC:1410 at 48000', 'open 00-11-22 at 48000'],
    );
  });

  for (const [setting, value, channels, expected] of [
    ['left channel', 3, 2, [0, 0, 1, 2, 0, 0]],
    // L R Ls Rs C LFE
    ['labels', 125634, 6, [1, 2, 5, 6, 3, 4]],
    ['labels', 120000, 6, [1, 2, 3, 4, 5, 6]],
  ] as const) {
    test(`channels go where Audio MIDI Setup has the speakers: ${setting} ${value}`, async () => {
      mac.set(setting, value);
      const sink = await open(pcm(48000, channels), INTERFACE);
      await playOut(sink, channels, counting(channels));
      await sink.close();
      assert.deepEqual(
        [...pcmOf(mac.take(1, 6)).subarray(0, 6)].map((word) => word >> 8),
        expected,
      );
    });
  }

  test('the volume is read in decibels, from the master and each channel', async () => {
    const dac = await find(DAC);
    assert.deepEqual(platform.readVolume(dac), { db: 0, muted: false, minDb: -60 }, 'its scalar is below 1');
    mac.set('volume 0', 6);
    assert.equal(platform.readVolume(dac).db, 6, 'its scalar is 1');
    for (const [name, value] of Object.entries({ 'volume 0': -20, 'volume 2': -3, muted: 1 })) mac.set(name, value);
    assert.deepEqual(platform.readVolume(dac), { db: -23, muted: true, minDb: -60 });
    for (const name of ['no master', 'no decibels']) mac.set(name);
    assert.deepEqual(platform.readVolume(dac), { db: -3, muted: true, minDb: -60, percent: 89 });
    assert.equal(platform.readVolume(await find(INTERFACE)), undefined);
    mac.set('unplugged');
    assert.deepEqual([platform.readVolume(dac), mac.calls()], [undefined, []]);
  });

  test('the volume is set with no moment, and no step, louder than was asked', async () => {
    const dac = await find(DAC);
    for (const [name, value] of Object.entries({ 'volume 1': -30, 'volume 2': -30, muted: 1 })) mac.set(name, value);
    platform.setVolume(dac, { db: -20, muted: false });
    assert.deepEqual(mac.calls(), ['volume 0 to -20', 'volume 1 to 0', 'volume 2 to 0', 'mute 0']);
    platform.setVolume(dac, { db: -10.3 });
    assert.equal(platform.readVolume(dac).db, -11);
    mac.set('no master');
    platform.setVolume(dac, { db: -100 });
    assert.deepEqual([mac.get('volume 1'), mac.get('volume 2')], [-60, -60]);
  });

  /** As after a power cut: the host is gone, and nobody has put the device back. */
  function leaveChanged() {
    const formats = [Buffer.alloc(40)];
    formats[0].writeDoubleLE(48000);
    [0x6c70636d, 12, 4, 1, 4, 2, 16].forEach((field, index) => formats[0].writeUInt32LE(field, 8 + 4 * index));
    const record = { version: 1, id: DAC, pid: 1, savedAt: 1, rate: 48000, formats: [formats[0].toString('hex')] };
    const name = createHash('sha256').update(DAC).digest('hex').slice(0, 16);
    mkdirSync(join(dataFolder, 'device-settings'));
    writeFileSync(join(dataFolder, 'device-settings', `${name}.json`), JSON.stringify(record));
    mac.set('format 101', 1764002);
  }

  test('after a crash the next start restores the device, as soon as it is free', async () => {
    leaveChanged();
    mac.set('hog 101', process.pid);
    await platform.restoreAfterCrash(dataFolder);
    assert.deepEqual([mac.calls(), records().length], [[], 1]);
    mac.set('hog 101', -1);
    await platform.restoreAfterCrash(dataFolder);
    assert.deepEqual([mac.state(), records()], [AS_FOUND, []]);
  });

  test("playing after a crash ends with the user's settings; a running stream and a damaged record are left", async () => {
    await platform.restoreAfterCrash(dataFolder);
    leaveChanged();
    const sink = await open(dop(352800));
    writeFileSync(join(dataFolder, 'device-settings', 'cut.json'), '{"version":');
    await platform.restoreAfterCrash(dataFolder);
    assert.equal(mac.state(), '352800 Hz, 32 bits, hogged');
    await sink.close();
    assert.equal(mac.state(), AS_FOUND);
  });
});
