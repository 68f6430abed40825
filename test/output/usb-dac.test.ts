// Debian's kernel, libasound, udev, PipeWire and WirePlumber under qemu, with a stand-in for the USB DAC. One boot serves all.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { before, describe, test } from 'node:test';
import { promisify } from 'node:util';
import { buildSync } from 'esbuild';
import { packageRoot } from '../../core/paths.ts';
import { dsfFile } from '../support/dsd-files.ts';
import { markedDsd, withoutIdle } from '../support/music.ts';
import { scratchFolder } from '../support/scratch.ts';
import { dsdOf, trimIdle } from '../support/test-dac.ts';

const SECOND = 352800;
const RIG = join(import.meta.dirname, '../support/usb-dac');
const heavy = process.env.ONEBIT_HEAVY === '1' && process.platform === 'linux' && process.arch === 'x64';

describe('a USB DAC on the real kernel', { skip: heavy ? false : 'set ONEBIT_HEAVY=1, on x86-64 Linux' }, () => {
  const out = scratchFolder();
  const album = [markedDsd(0.5 * SECOND + 1, 2, 1), markedDsd(0.3 * SECOND + 2, 2, 2)];
  const long = markedDsd(3 * SECOND, 2, 3);
  let report, console;

  before(async () => {
    for (const [name, dsd] of Object.entries({ 1: album[0], 2: album[1], long }))
      writeFileSync(join(out, `${name}.dsf`), dsfFile(dsd));
    buildSync({
      entryPoints: [join(RIG, 'guest.ts')],
      outfile: join(out, 'guest.mjs'),
      bundle: true,
      format: 'esm',
      platform: 'node',
      banner: { js: "const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);" },
    });
    const cache = join(packageRoot, 'node_modules/.cache/onebit-kernel');
    const boot = [join(RIG, 'boot'), packageRoot, process.execPath, cache, out];
    console = (await promisify(execFile)('bash', boot, { timeout: 1_500_000 })).stdout;
    assert.ok(existsSync(join(out, 'report.json')), console);
    report = JSON.parse(readFileSync(join(out, 'report.json'), 'utf8'));
    if (process.env.ONEBIT_DRIVER_MESSAGES) process.stderr.write(console + JSON.stringify({ ...report, list: 0 }));
  });

  function scene(name) {
    assert.ok(report[name], console);
    const takes = report[name].takes.map((file) => {
      const [, alternative, rate] = file.split(/[_]|\.raw/).map(Number);
      const format = alternative === 3 ? 'DSD_U32_BE' : 'S32_LE';
      return { rate, format, channels: 2, bytes: readFileSync(join(out, file)) };
    });
    return { ...report[name], takes };
  }

  /** The kernel starts a stream with a few packets of zeros, before the first frame that it is given. */
  function receivedDsd(take) {
    const first = take.bytes.findIndex((byte) => byte !== 0);
    const last = take.bytes.findLastIndex((byte) => byte !== 0);
    const { dsd, faults } = dsdOf({ ...take, bytes: take.bytes.subarray(first - (first % 8), last + 1) });
    assert.equal(faults, 0);
    return Buffer.from(trimIdle(dsd, 2));
  }

  test('is listed once, with its volume, and listing starts no stream', () => {
    const { outputs, takes } = scene('list');
    const cards = outputs.filter(({ backend }) => backend === 'alsa');
    assert.deepEqual(
      cards.map(({ name, link, ownVolume }) => ({ name, link, ownVolume })),
      [{ name: 'Test DAC', link: 'direct', ownVolume: { db: 0, muted: false, minDb: -120 } }],
    );
    assert.equal(takes.length, 0);
  });

  for (const [mode, stream] of [
    ['native', ['DSD_U32_BE', 88200]],
    ['dop', ['S32_LE', 176400]],
  ]) {
    test(`gets a gapless album exactly as ${mode}, in one stream`, () => {
      const { takes, problem } = scene(mode);
      assert.deepEqual([problem, takes.map(({ format, rate }) => [format, rate])], [null, [stream]]);
      assert.ok(receivedDsd(takes[0]).equals(Buffer.concat(album)));
    });
  }

  test('an unplug pauses and keeps the place, from which play goes on', () => {
    const { state, seconds, problem, takes } = scene('unplug');
    assert.deepEqual([state, problem.code], ['paused', 'device-gone']);
    // In whole bytes: the place may be the very last byte received, which seconds hold only roughly.
    const [place, received] = [Math.round(seconds * SECOND), receivedDsd(takes[0]).length / 2];
    assert.ok(seconds > 0.5 && place <= received && received - place < 0.3 * SECOND, `byte ${place} of ${received}`);
    const replug = scene('replug');
    assert.deepEqual([replug.problem, replug.takes.length], [null, 1]);
    const rest = long.subarray(Math.ceil((seconds + 0.2) * SECOND) * 2);
    assert.ok(withoutIdle(receivedDsd(replug.takes[0])).subarray(-rest.length).equals(rest));
  });

  test('is taken from PipeWire and given back, and at -23 dB gets PCM with the reason', () => {
    const { code, stderr, before, after, takes, holderAfter } = scene('lowered');
    assert.equal(code, 0, stderr);
    assert.match(stderr, /volume of Test DAC is at -23 dB.*sent as PCM/);
    assert.doesNotMatch(stderr, /, bit-perfect/);
    assert.ok(before.includes('-23.00dB'));
    assert.deepEqual([after, holderAfter], [before, 'pipewire']);
    const ours = takes.filter(({ rate }) => rate !== 48000);
    assert.deepEqual(
      ours.map(({ format, rate }) => [format, rate]),
      [['S32_LE', 352800]],
    );
    assert.ok(ours[0].bytes.some((byte) => byte !== 0));
    assert.ok(dsdOf(ours[0]).faults > ours[0].bytes.length / 5, 'it is not DoP');
  });

  test('at 0 dB gets exact DoP, though PipeWire was holding it', () => {
    const { holderBefore, holderAfter, levels, problem, takes } = scene('raised');
    assert.deepEqual([holderBefore, holderAfter, problem], ['pipewire', 'pipewire', null]);
    assert.deepEqual(new Set(levels), new Set(['0.00dB']));
    const ours = takes.filter(({ rate }) => rate !== 48000);
    assert.equal(ours.length, 1);
    assert.ok(receivedDsd(ours[0]).equals(Buffer.concat(album)));
  });
});
