// The macOS back end, through koffi, against a stand-in library with the HAL's signatures and habits.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { before, beforeEach, describe, test } from 'node:test';
import koffi from 'koffi';
import { createMacPlatform } from '../../core/output/coreaudio/index.ts';
import { feed } from '../support/feed-sink.ts';
import { randomBytes } from '../support/random.ts';
import { scratchFolder } from '../support/scratch.ts';
import { until } from '../support/until.ts';

const DAC = 'coreaudio:usb:DAC:152A:8750';
const AS_FOUND = '48000 Hz, 16 bits, free, 0 leaked';
const dop = (rate = 176400) => ({ mode: 'dop', rate, channels: 2, bits: 24 });
const pcm = (rate) => ({ mode: 'pcm', rate, channels: 2, bits: 16 });

describe('CoreAudio, against a stand-in', { skip: process.platform === 'win32' && 'it needs cc' }, () => {
  let libraries, mac, standIn, dataFolder;
  const find = async (id) => (await mac.survey()).devices.find((device) => device.id === id);
  const open = async (wire, id = DAC) => mac.open(await find(id), wire, { bufferSeconds: 0.2, dataFolder });
  const calls = () => standIn.log().split('\n').filter(Boolean);
  const records = () => readdirSync(join(dataFolder, 'device-settings'));

  before(() => {
    const library = join(scratchFolder(), 'mac.so');
    const source = join(import.meta.dirname, '../support/stand-ins/mac.c');
    execFileSync('cc', ['-shared', '-fPIC', '-Wno-multichar', '-o', library, source]);
    const handle = koffi.load(library);
    standIn = {
      reset: handle.func('void stand_in_reset()'),
      set: handle.func('void stand_in_set(const char *, int)'),
      log: handle.func('const char *stand_in_log()'),
      state: handle.func('const char *stand_in_state()'),
      written: handle.func('size_t stand_in_written(void *)'),
    };
    libraries = { coreAudio: library, coreFoundation: library, portAudio: library };
    mac = createMacPlatform(libraries);
  });

  beforeEach(() => {
    standIn.reset();
    dataFolder = scratchFolder();
  });

  test('lists what the HAL offers, and sets nothing', async () => {
    const { devices, mixer } = await mac.survey();
    assert.deepEqual(
      devices.map(({ id, name, link, bits, rates, channels }) => [id, name, link, bits, rates.at(-1), channels]),
      [
        ['coreaudio:BuiltIn', 'Speakers', 'direct', [24], 192000, [2]],
        [DAC, 'DAC', 'direct', [16, 24], 768000, [2]],
        [`${DAC}#2`, 'DAC', 'direct', [16, 24], 192000, [2]],
        ['coreaudio:usb:Old:08BB:2704', 'Old DAC', 'direct', [16], 192000, [2]],
        ['coreaudio:00-11-22', 'Écouteurs', 'wireless', [24], 48000, [2]],
      ],
    );
    assert.deepEqual(mixer.rates, [48000]);
    assert.deepEqual([calls(), standIn.state()], [[], AS_FOUND]);
  });

  for (const rate of [176400, 705600]) {
    test(`at ${rate} Hz it hogs, sets the format and sees it take effect before opening, then undoes all in reverse`, async () => {
      const sink = await open(dop(rate));
      assert.equal((await find(DAC)).busy, true);
      assert.deepEqual([sink.encoding, sink.queued()], ['s32', 0]);
      assert.ok(sink.bufferFrames > rate * 0.13 && sink.bufferFrames < rate * 0.27);
      const bytes = randomBytes(8 * 2000);
      await feed(sink, 2, bytes);
      await until(() => sink.queued() === 0 && sink.writable() === sink.bufferFrames);
      await sink.close();
      const received = Buffer.alloc(1 << 16);
      assert.ok(received.subarray(0, standIn.written(received)).equals(bytes));
      assert.deepEqual(calls(), [
        'hog',
        `set ${rate} Hz, 32 bits`,
        `now ${rate} Hz, 32 bits`,
        `open USB:DAC:1410 at ${rate}, format 2, flags 3 and 3`,
        'start',
        'stop',
        'close',
        'set 48000 Hz, 16 bits',
        'now 48000 Hz, 16 bits',
        'unhog',
      ]);
      assert.deepEqual([standIn.state(), records()], [AS_FOUND, []]);
    });
  }

  test('of two DACs with one name it opens the one that was asked for', async () => {
    await (await open(dop(), `${DAC}#2`)).close();
    assert.ok(calls().some((call) => call.startsWith('open USB:DAC:1420')));
  });

  test('it refuses DoP at a rate or depth that is not on offer, and touches nothing', async () => {
    for (const [id, rate] of [
      [`${DAC}#2`, 352800],
      ['coreaudio:usb:Old:08BB:2704', 176400],
      ['coreaudio:BuiltIn', 176400],
    ] as const)
      await assert.rejects(open(dop(rate), id), { code: 'device-refused', message: /does not take DoP/ });
    assert.deepEqual(calls(), []);
  });

  for (const habit of ['refuses changes', 'ignores changes', 'cuts to 16', 'drifts on open']) {
    test(`a device that ${habit} is never started, and is put back`, async () => {
      standIn.set(habit, 1);
      await assert.rejects(open(dop()), { code: 'device-refused', message: /^DAC: .* DoP at 176.4 kHz/ });
      assert.ok(!calls().includes('start'));
      assert.equal(standIn.state(), AS_FOUND);
    });
  }

  test('DoP is refused while the device is muted or turned down; PCM plays, and says so', async () => {
    standIn.set('muted', 1);
    await assert.rejects(open(dop()), { code: 'device-refused', message: /it is muted/ });
    standIn.set('muted', 0);
    standIn.set('right volume', 99);
    await assert.rejects(open(dop()), { code: 'device-refused', message: /its volume is at 99%/ });
    assert.deepEqual(calls(), []);
    const sink = await open(pcm(44100));
    await sink.close();
    assert.match(sink.assumed.join(), /its volume is at 99%/);
  });

  for (const [change, value, code] of [
    ['right volume', 50, 'device-refused'],
    ['rate', 44100, 'device-refused'],
    ['unplugged', 1, 'device-gone'],
  ] as const) {
    test(`DoP stops when the device changes under it: ${change}`, async () => {
      const sink = await open(dop());
      standIn.set(change, value);
      await assert.rejects(
        until(() => sink.writable() < 0),
        { code },
      );
      await sink.close();
      assert.ok(calls().includes('close'));
      assert.equal(records().length, change === 'unplugged' ? 1 : 0);
    });
  }

  test("a device that is hogged is busy, and the owner's hog is never toggled", async () => {
    standIn.set('hog', 1);
    await assert.rejects(open(dop()), { code: 'device-busy' });
    standIn.set('hog', -1);
    const sink = await open(dop());
    await assert.rejects(open(pcm(44100)), { code: 'device-busy' });
    assert.match(standIn.state(), /^176400 Hz, 32 bits, ours/);
    await sink.close();
  });

  test('a Bluetooth device is neither hogged nor set', async () => {
    const sink = await open(pcm(48000), 'coreaudio:00-11-22');
    await sink.close();
    assert.equal(sink.bufferFrames, 16384, 'three of the device buffers, rounded up');
    assert.deepEqual(calls(), ['open 00-11-22 at 48000, format 2, flags 3 and 0', 'start', 'stop', 'close']);
  });

  /** A process opens the DAC and is killed. The stand-in lives in each process, so its state is then set by hand. */
  function crashWhilePlaying() {
    const script = `
      import koffi from 'koffi';
      import { createMacPlatform } from ${JSON.stringify(import.meta.resolve('../../core/output/coreaudio/index.ts'))};
      const [libraries, wire, dataFolder] = JSON.parse(process.argv[1]);
      const reset = koffi.load(libraries.coreAudio).func('void stand_in_reset()');
      const mac = createMacPlatform(libraries);
      reset();
      await mac.open((await mac.survey()).devices[1], wire, { bufferSeconds: 0.2, dataFolder });
      process.kill(process.pid, 'SIGKILL');`;
    const args = ['--input-type=module', '-e', script, JSON.stringify([libraries, dop(), dataFolder])];
    assert.equal(spawnSync(process.execPath, args, { cwd: import.meta.dirname }).signal, 'SIGKILL');
    standIn.set('rate', 176400);
    standIn.set('bits', 32);
  }

  test('after a crash the next start restores the device, as soon as it is free', async () => {
    crashWhilePlaying();
    standIn.set('hog', 1);
    await mac.restoreAfterCrash(dataFolder);
    assert.deepEqual([calls(), records().length], [[], 1]);
    standIn.set('hog', -1);
    await mac.restoreAfterCrash(dataFolder);
    assert.deepEqual([standIn.state(), records()], [AS_FOUND, []]);
  });

  test("playing after a crash ends with the user's settings, not the crashed run's", async () => {
    crashWhilePlaying();
    await (await open(dop(352800))).close();
    assert.equal(standIn.state(), AS_FOUND);
  });

  test('restoring leaves a running stream alone, and survives a damaged record or none', async () => {
    await mac.restoreAfterCrash(dataFolder);
    const sink = await open(dop());
    writeFileSync(join(dataFolder, 'device-settings', 'cut.json'), '{"version":');
    await mac.restoreAfterCrash(dataFolder);
    assert.match(standIn.state(), /^176400 Hz, 32 bits, ours/);
    await sink.close();
  });
});
