import assert from 'node:assert/strict';
import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { before, describe, test } from 'node:test';
import { listHardware, openHardware } from '../../core/output/hardware.ts';
import { listInputs, startCapture } from '../../core/output/loopback.ts';
import { playFrames } from '../support/feed-sink.ts';
import { randomBytes } from '../support/random.ts';
import { createTestDac, needsTestDac } from '../support/test-dac.ts';

describe('loopback capture', needsTestDac, () => {
  const signal = randomBytes(8 * 5000);
  let dac;

  before(() => {
    dac = createTestDac();
    Object.assign(process.env, dac.env);
    const file = join(dac.folder, 'signal.raw');
    writeFileSync(file, signal);
    appendFileSync(
      dac.env.ALSA_CONFIG_PATH,
      `pcm.cable { type asym capture.pcm { type file slave.pcm { type null } file "/dev/null" infile "${file}" } }\n`,
    );
  });

  test('lists the inputs, and none of the outputs', async () => {
    assert.deepEqual(await listInputs(), [{ id: 'alsa:pcm:cable', name: 'cable' }]);
    await assert.rejects(startCapture('alsa:pcm:dac_48k', { rate: 48000, channels: 2 }), { code: 'device-gone' });
  });

  test('records the exact samples, and its end leaves a stream on another thread playing', async () => {
    const device = (await listHardware()).find(({ name }) => name === 'dac_48k');
    const wire = { mode: 'pcm', rate: 48000, channels: 2, bits: 24 };
    const [capture, sink] = await Promise.all([
      startCapture('alsa:pcm:cable', wire),
      openHardware(device, wire, { bufferSeconds: 2, dataFolder: dac.folder }),
    ]);
    const samples = await capture.stop();
    assert.ok(Buffer.from(samples.buffer, 0, signal.length).equals(signal));
    await playFrames(sink, 2, new Uint8Array(6 * 200_000), 1000);
    await sink.close();
    assert.ok(dac.takes('dac_48k')[0].frames >= 1000);
  });
});
