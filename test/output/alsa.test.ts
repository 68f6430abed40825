import assert from 'node:assert/strict';
import { once } from 'node:events';
import { appendFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { before, describe, test } from 'node:test';
import { Worker } from 'node:worker_threads';
import { describeBackends, listHardware, openHardware } from '../../core/output/hardware.ts';
import { feed, frameBytesOf, playFrames } from '../support/feed-sink.ts';
import { randomBytes } from '../support/random.ts';
import { createTestDac, needsTestDac } from '../support/test-dac.ts';
import { until } from '../support/until.ts';

const TO_96 = [44100, 48000, 88200, 96000];
const TO_192 = [...TO_96, 176400, 192000];
const TO_384 = [...TO_192, 352800, 384000];
const TO_768 = [...TO_384, 705600, 768000];
const DSD64 = 2822400;

const pcm = (rate, bits, channels = 2) => ({ mode: 'pcm', rate, bits, channels });
const dop = (rate, channels = 2) => ({ mode: 'dop', rate, bits: 24, channels });
const native = (rate) => ({ mode: 'native', rate, bits: 1, channels: 2 });

describe('ALSA', needsTestDac, () => {
  let dac;
  const find = async (name) => (await listHardware()).find((device) => device.name === name);
  const open = async (name, wire, bufferSeconds = 2) =>
    openHardware(await find(name), wire, { bufferSeconds, dataFolder: dac.folder });

  before(() => {
    dac = createTestDac();
    Object.assign(process.env, dac.env);
    const define = (text) => appendFileSync(dac.env.ALSA_CONFIG_PATH, `${text}\n`);
    for (const [name, formats, rates] of [
      ['dsd_u8', 'S16_LE,DSD_U8', '44100,352800,705600'],
      ['dsd_u16le', 'S16_LE,DSD_U16_LE', '44100,176400'],
      ['dsd_u16be', 'S16_LE,DSD_U16_BE', '44100,176400'],
      ['dsd_u32le', 'S16_LE,DSD_U32_LE', '44100,88200'],
      ['low_aligned', 'S24_LE', '176400'],
      ['headphones', 'S16_LE', '44100'],
    ] as const) {
      const folder = join(dac.folder, name);
      mkdirSync(folder);
      const type = name === 'headphones' ? 'bluealsa' : 'testdac';
      define(`pcm.${name} { type ${type} folder "${folder}" formats "${formats}" rates "${rates}" }`);
    }
    define(`pcm_type.bluealsa { lib "${dac.folder}/testdac.so" open "_snd_pcm_testdac_open" }`);
    define('pcm.converting { type plug slave.pcm dac_48k }');
    define('pcm.renamed converting');
    define('pcm_slave.behind { pcm "converting" }');
    define('pcm.wrapped { type empty slave behind }');
    define('pcm.wrapped_headphones { type plug slave.pcm headphones }');
    define('pcm.circle { type empty slave.pcm circle }');
  });

  test('gives the true rates, bits and channels of the nine test devices', async () => {
    const found = (await listHardware()).filter(({ name }) => name.startsWith('dac_'));
    assert.deepEqual(Object.fromEntries(found.map((it) => [it.name, [it.rates, it.bits, it.channels]])), {
      dac_16bit: [TO_192, [16], [2]],
      dac_48k: [[48000], [24], [2]],
      dac_96k: [TO_96, [24], [2]],
      dac_192k: [TO_192, [24], [2]],
      dac_384k: [TO_384, [32], [2]],
      dac_1536k: [[...TO_768, 1411200, 1536000], [32], [2]],
      dac_native: [TO_768, [32], [2]],
      dac_aes: [TO_192, [24], [2, 4]],
      dac_surround: [TO_384, [32], [2, 6, 8]],
    });
    for (const device of found) {
      assert.equal(device.link, 'plugin');
      assert.deepEqual(device.nativeDsdRates, device.name === 'dac_native' ? TO_768.slice(2).map((r) => r * 32) : []);
      assert.deepEqual(dac.takes(device.name), [], 'listing starts no stream');
    }
    assert.equal(await find('absent'), undefined);
    assert.equal(await find('System output'), undefined, 'this configuration has no default');
  });

  test('classes mixers and radio links by what lies behind their names, and sends them no DSD', async () => {
    for (const name of ['converting', 'renamed', 'wrapped']) assert.equal((await find(name)).link, 'shared', name);
    for (const name of ['headphones', 'wrapped_headphones']) assert.equal((await find(name)).link, 'wireless', name);
    assert.equal(await find('circle'), undefined);
    await assert.rejects(open('wrapped', dop(176400)), { code: 'device-refused', message: /^wrapped: DSD would not/ });
  });

  for (const [name, wire, format] of [
    ['dac_16bit', pcm(44100, 16), 'S16_LE'],
    ['dac_96k', pcm(96000, 16), 'S24_3LE'],
    ['dac_192k', dop(176400), 'S24_3LE'],
    ['dac_384k', pcm(48000, 32), 'S32_LE'],
    ['dac_1536k', dop(1411200), 'S32_LE'],
    ['dac_aes', { ...dop(176400, 4), mode: 'dop-pair' }, 'S24_3LE'],
    ['dac_surround', dop(176400, 6), 'S32_LE'],
    ['dac_native', native(DSD64), 'DSD_U32_BE'],
    ['dac_native', native(DSD64 * 8), 'DSD_U32_BE'],
    ['dsd_u8', native(DSD64 * 2), 'DSD_U8'],
    ['dsd_u16le', native(DSD64), 'DSD_U16_LE'],
    ['dsd_u16be', native(DSD64), 'DSD_U16_BE'],
    ['dsd_u32le', native(DSD64), 'DSD_U32_LE'],
  ] as const) {
    test(`${name} plays ${wire.mode} at ${wire.rate} as ${format}: the written bytes and no others`, async () => {
      const sink = await open(name, wire);
      const frames = Math.round(sink.frameRate / 10);
      const bytes = randomBytes((sink.bufferFrames + frames) * frameBytesOf(sink, wire.channels));
      await playFrames(sink, wire.channels, bytes, frames);
      await sink.close();
      const take = dac.takes(name).at(-1);
      assert.deepEqual([take.format, take.rate, take.end, sink.underruns], [format, sink.frameRate, 'stop', 0]);
      assert.equal(
        sink.encoding,
        format
          .toLowerCase()
          .replace(/^(s\d+).*/, '$1')
          .replace('_', '-')
          .replace('_', ''),
      );
      assert.ok(take.frames >= frames);
      assert.ok(take.bytes.equals(bytes.subarray(0, take.bytes.length)));
    });
  }

  test('a device that takes only 24 bits in the low end of 32 gets them there', async () => {
    const sink = await open('low_aligned', dop(176400));
    const samples = new Int32Array(sink.bufferFrames * 2).fill(0xfa696900);
    await playFrames(sink, 2, new Uint8Array(samples.buffer), 100);
    await sink.close();
    assert.equal(dac.takes('low_aligned')[0].bytes.readInt32LE(0), 0xfffa6969 | 0);
  });

  test('refuses rather than cut bits, resample or remix', async () => {
    for (const [name, wire, what] of [
      ['dac_16bit', dop(176400), 'DoP at 176.4 kHz on 2 channels'],
      ['dac_16bit', { ...dop(176400), bits: 16 }, 'DoP at 176.4 kHz on 2 channels'],
      ['dac_192k', pcm(44100, 32), '32-bit PCM at 44.1 kHz on 2 channels'],
      ['dac_48k', pcm(47900, 24), '24-bit PCM at 47.9 kHz on 2 channels'],
      ['dac_192k', dop(176400, 1), 'DoP at 176.4 kHz on 1 channel'],
      ['dac_384k', native(DSD64), 'native DSD64 on 2 channels'],
    ] as const) {
      const before = dac.takes(name).length;
      await assert.rejects(open(name, wire), { code: 'device-refused', message: `${name}: it does not take ${what}` });
      assert.equal(dac.takes(name).length, before);
    }
  });

  test('a device in use is listed as busy with what it was last seen to take, and cannot be opened', async () => {
    const sink = await open('dac_96k', pcm(48000, 24));
    const device = await find('dac_96k');
    assert.deepEqual([device.busy, device.rates], [true, TO_96]);
    await assert.rejects(open('dac_96k', pcm(48000, 24)), { code: 'device-busy', message: /another program/ });
    const next = open('dac_96k', pcm(44100, 24));
    setTimeout(() => sink.close(), 100);
    await (await next).close();
    assert.equal((await find('dac_96k')).busy, false);
  });

  for (const [name, wire] of [
    ['dac_192k', dop(176400)],
    ['dac_native', native(DSD64)],
  ] as const) {
    test(`${wire.mode}: an underrun is counted, and the stream goes on with the next frame`, async () => {
      const sink = await open(name, wire, 0.5);
      const bytes = randomBytes(sink.bufferFrames * frameBytesOf(sink, 2));
      const first = bytes.subarray(0, Math.round(sink.bufferFrames / 4) * frameBytesOf(sink, 2));
      await feed(sink, 2, first);
      await until(() => sink.queued() === 0);
      assert.equal(sink.underruns, 0, 'running empty is no fault until more follows');
      await playFrames(sink, 2, bytes.subarray(first.length), 100);
      await sink.close();
      const [starved, resumed] = dac.takes(name).slice(-2);
      assert.deepEqual([sink.underruns, starved.end], [1, 'underrun']);
      const played = Buffer.concat([starved.bytes, resumed.bytes]);
      assert.ok(played.length > first.length && played.equals(bytes.subarray(0, played.length)));
    });

    test(`${wire.mode}: an unplugged device fails as gone, opens nothing else, and comes back`, async () => {
      const device = await find(name);
      const options = { bufferSeconds: 2, dataFolder: dac.folder };
      const sink = await openHardware(device, wire, options);
      const bytes = new Uint8Array(4 * sink.bufferFrames * frameBytesOf(sink, 2));
      await playFrames(sink, 2, bytes, 100);
      dac.unplug(name);
      await assert.rejects(feed(sink, 2, bytes), { code: 'device-gone', message: new RegExp(`^${name}: `) });
      await sink.close();
      assert.equal(await find(name), undefined);
      await assert.rejects(openHardware(device, wire, options), { code: 'device-gone' });
      dac.plugIn(name);
      assert.deepEqual(await find(name), device);
      await (await openHardware(device, wire, options)).close();
    });
  }

  test('listing without pause never makes an open on another thread fail', async () => {
    const script = `
      import { workerData as device } from 'node:worker_threads';
      import { openHardware } from ${JSON.stringify(import.meta.resolve('../../core/output/hardware.ts'))};
      for (let round = 0; round < 30; round++)
        await (await openHardware(device, ${JSON.stringify(dop(176400))}, { bufferSeconds: 0.2 })).close();`;
    const worker = new Worker(new URL(`data:text/javascript,${encodeURIComponent(script)}`), {
      workerData: await find('dac_192k'),
    });
    let isDone = false;
    const exit = once(worker, 'exit').finally(() => (isDone = true));
    while (!isDone) assert.deepEqual((await find('dac_192k')).rates, TO_192);
    assert.deepEqual(await exit, [0]);
  });

  test('names its libraries', async () => {
    const { ALSA, PortAudio } = await describeBackends();
    assert.match(ALSA, /^libasound \d/);
    assert.match(PortAudio, /V19\.7\.0/);
  });
});
