import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { appendFileSync } from 'node:fs';
import { describe, test } from 'node:test';
import { listHardware, openHardware } from '../../core/output/hardware.ts';
import { feed, playFrames } from '../support/feed-sink.ts';
import { randomBytes } from '../support/random.ts';
import { createTestDac, needsTestDac, pcmOf } from '../support/test-dac.ts';

const WIRE = { mode: 'pcm', rate: 44100, channels: 2, bits: 24 };
const OPTIONS = { bufferSeconds: 2, dataFolder: '' };

function dacAsDefault(name) {
  const dac = createTestDac();
  appendFileSync(dac.env.ALSA_CONFIG_PATH, `pcm.!default ${name}\n`);
  return dac;
}

describe('System output', needsTestDac, () => {
  let dac;
  async function systemOutput() {
    Object.assign(process.env, (dac ??= dacAsDefault('dac_384k')).env);
    return (await listHardware())[0];
  }

  test('is listed as a shared output, and takes no DSD', async () => {
    const device = await systemOutput();
    const { id, name, backend, link, bits, channels } = device;
    assert.deepEqual(
      [id, name, backend, link, bits, channels],
      ['system', 'System output', 'system', 'shared', [24], [2]],
    );
    await assert.rejects(openHardware(device, { ...WIRE, mode: 'dop', rate: 176400 }, OPTIONS), {
      code: 'device-refused',
    });
    await assert.rejects(openHardware(device, { ...WIRE, bits: 32 }, OPTIONS), { code: 'device-refused' });
  });

  test('plays every frame that it counts as played, from the first to the last before it is closed', async () => {
    const sink = await openHardware(await systemOutput(), WIRE, OPTIONS);
    const bytes = randomBytes(6 * (sink.bufferFrames + 12345));
    await playFrames(sink, 2, Buffer.concat([bytes, Buffer.alloc(12 * sink.bufferFrames)]), bytes.length / 6);
    await sink.close();
    const played = pcmOf({ format: 'S32_LE', bytes: Buffer.concat(dac.takes('dac_384k').map((take) => take.bytes)) });
    const sent = pcmOf({ format: 'S24_3LE', bytes: Buffer.from(bytes) });
    assert.ok(played.length >= sent.length, `${played.length} of ${sent.length}`);
    assert.ok(sent.every((sample, index) => sample === played[index]));
  });

  test('fails when the default is taken or unplugged, and never plays to another device', async () => {
    const device = await systemOutput();
    const sink = await openHardware(device, WIRE, { ...OPTIONS, bufferSeconds: 0.2 });
    await assert.rejects(openHardware(device, WIRE, OPTIONS), { message: /^System output: .*another program/ });
    await feed(sink, 2, new Uint8Array(6 * 20000));
    dac.unplug('dac_384k');
    await assert.rejects(feed(sink, 2, new Uint8Array(6 * 44100 * 60)), { code: 'device-gone' });
    await sink.close();
    await assert.rejects(openHardware(device, WIRE, OPTIONS), { code: 'device-gone' });
    assert.deepEqual(dac.takes('dac_16bit'), []);
  });

  test('no back end prints anything, not even when its device is unplugged', () => {
    const own = dacAsDefault('dac_16bit');
    const script = `
      import { writeFileSync } from 'node:fs';
      import { listHardware, openHardware } from '../../core/output/hardware.ts';
      import { feed } from '../support/feed-sink.ts';
      const devices = await listHardware();
      const open = (name) => openHardware(devices.find((it) => it.name === name), { mode: 'pcm', rate: 48000, channels: 2, bits: 16 }, { bufferSeconds: 0.2 });
      const system = await open('System output');
      await feed(system, 2, new Uint8Array(40000));
      await system.close();
      const direct = await open('dac_48k');
      writeFileSync(process.argv[1], '');
      await feed(direct, 2, new Uint8Array(600000)).then(() => process.exit(1), () => direct.close());`;
    const args = ['--input-type=module', '-e', script, `${own.folder}/dac_48k/unplugged`];
    const options = { cwd: import.meta.dirname, env: { ...process.env, ...own.env } };
    const { status, stdout, stderr } = spawnSync(process.execPath, args, options);
    assert.deepEqual([status, String(stdout), String(stderr)], [0, '', '']);
    assert.equal(own.takes('dac_16bit')[0].format, 'S16_LE');
  });
});
