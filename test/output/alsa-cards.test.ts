// Sound cards, through the real libasound and ALSA's stock configuration, above a stand-in for the kernel.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { scratchFolder } from '../support/scratch.ts';
import { createTestDac, needsTestDac } from '../support/test-dac.ts';

const BUILT_IN = 'PCH|HDA Intel PCH|HDA:10ec0892|ALC892 Analog|1';
const usbDac = (id, free = 1) => `${id}|Studio DAC|USB152a:8750|USB Audio|${free}`;
const OTHER_DAC = 'DAC|Pocket DAC|USB2972:0047|USB Audio|1';

const CLIENT = `
  import { listHardware, openHardware } from '../../core/output/hardware.ts';
  import { playFrames } from '../support/feed-sink.ts';
  process.on('message', async ({ play }) => {
    if (!play) return process.send(await listHardware());
    try {
      const sink = await openHardware(play, { mode: 'pcm', rate: 48000, channels: 2, bits: 24 }, { bufferSeconds: 2 });
      await playFrames(sink, 2, new Uint8Array(24 * 50000), 100);
      await sink.close();
      process.send('played');
    } catch (error) {
      process.send(error.code);
    }
  });`;

describe('ALSA sound cards', needsTestDac, () => {
  let dac, client;
  const cards = scratchFolder();

  async function ask(message = {}) {
    client.send(message);
    return (await once(client, 'message'))[0];
  }

  async function listWith(...descriptions) {
    for (const file of readdirSync(cards)) rmSync(join(cards, file));
    descriptions.forEach((text, card) => writeFileSync(join(cards, String(card)), text));
    return (await ask()).filter(({ id }) => /^alsa:(usb|card):/.test(id));
  }

  before(() => {
    dac = createTestDac();
    const kernel = join(dac.folder, 'kernel.so');
    const source = join(import.meta.dirname, '../support/stand-ins/sound-cards.c');
    execFileSync('cc', ['-shared', '-fPIC', '-o', kernel, source, '-ldl']);
    // Each card's PCM is a test DAC, in a folder named for the card's short id.
    for (const id of ['PCH', 'DAC', 'DAC_1']) mkdirSync(join(dac.folder, id));
    const user = join(dac.folder, '.asoundrc');
    renameSync(dac.env.ALSA_CONFIG_PATH, user);
    appendFileSync(
      user,
      `pcm.!hw {
        @args [ CARD DEV SUBDEV ] @args.CARD.type string @args.DEV.type integer @args.SUBDEV.type integer
        type testdac formats "S32_LE" rates "48000,176400" folder { @func concat strings [ "${dac.folder}/" $CARD ] }
      }`,
    );
    const env = { HOME: dac.folder, LD_PRELOAD: kernel, STAND_IN_CARDS: cards };
    const stdio = ['ignore', 'inherit', 'inherit', 'ipc'];
    client = spawn(process.execPath, ['--input-type=module', '-e', CLIENT], { cwd: import.meta.dirname, env, stdio });
  });

  after(() => client.disconnect());

  test("have readable names, and ALSA's templates are not listed beside them", async () => {
    const devices = await listWith(BUILT_IN, usbDac('DAC'));
    assert.deepEqual(
      devices.map(({ id, name, address, rates }) => [id, name, address, rates]),
      [
        ['alsa:card:HDA Intel PCH:0', 'HDA Intel PCH: ALC892 Analog', 'hw:CARD=PCH,DEV=0', [48000, 176400]],
        ['alsa:usb:152a:8750:Studio DAC:0', 'Studio DAC', 'hw:CARD=DAC,DEV=0', [48000, 176400]],
      ],
    );
    const names = (await ask()).map(({ name }) => name);
    assert.equal(names[0], 'System output');
    const templates = ['hw', 'plughw', 'dmix', 'front', 'surround51', 'sysdefault', 'default', 'null', 'file'];
    assert.deepEqual(
      names.filter((name) => templates.includes(name)),
      [],
    );
  });

  test('keep their ids when renumbered, and an old address never leads to another card', async () => {
    const [, studio] = await listWith(BUILT_IN, usbDac('DAC'));
    await listWith(OTHER_DAC, BUILT_IN);
    assert.equal(await ask({ play: studio }), 'device-gone');
    const [, , again] = await listWith(OTHER_DAC, BUILT_IN, usbDac('DAC_1'));
    assert.equal(again.id, studio.id);
    assert.equal(await ask({ play: studio }), 'played');
    assert.deepEqual([dac.takes('DAC').length, dac.takes('DAC_1').length], [0, 1]);
  });

  test('twins differ in id and name', async () => {
    const [first, second] = await listWith(usbDac('DAC'), usbDac('DAC_1'));
    assert.deepEqual([second.id, second.name], [`${first.id}#2`, 'Studio DAC (2)']);
  });

  test('one that is in use when it appears is probed once it is free', async () => {
    await listWith();
    assert.ok(
      (await ask()).every(({ id }) => id !== 'system'),
      'with no card there is no default',
    );
    const [busy] = await listWith(usbDac('DAC', 0));
    const [free] = await listWith(usbDac('DAC'));
    assert.deepEqual([busy.busy, busy.rates, free.busy, free.rates], [true, [], false, [48000, 176400]]);
  });
});
