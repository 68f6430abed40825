import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { runOnebit, startOnebit } from '../support/cli.ts';
import { corpus, needsCorpus } from '../support/corpus.ts';
import { dffFile, dsfFile } from '../support/dsd-files.ts';
import { markedDsd, matchingRun, withoutIdle, writeDsf, writeFixture } from '../support/music.ts';
import { assertSameBytes } from '../support/source-checks.ts';
import { scratchFolder } from '../support/scratch.ts';
import { createStudio, onlyTake, soundDsd } from '../support/studio.ts';
import { dsdOf, needsTestDac, trimIdle } from '../support/test-dac.ts';
import { until } from '../support/until.ts';

const SECOND = 352800;
const DOP_192K = ['--device', 'dac_192k', '--dsd', 'dop'];

function recordedBytes(dac, device) {
  const path = join(dac.folder, device, '0001.raw');
  return existsSync(path) ? statSync(path).size : 0;
}

describe('onebit play', { ...needsTestDac, concurrency: 3 }, () => {
  for (const [device, mode, multiple, channels, linkRate] of [
    ['dac_192k', 'dop', 64, 2, 176400],
    ['dac_384k', 'dop', 128, 2, 352800],
    ['dac_1536k', 'dop', 256, 2, 705600],
    ['dac_1536k', 'dop', 512, 2, 1411200],
    ['dac_surround', 'dop', 64, 6, 176400],
    ['dac_aes', 'dop-pair', 128, 2, 176400],
    ...[64, 128, 256, 512].map((each) => ['dac_native', 'native', each, 2, (each * 44100) / 32]),
  ]) {
    test(`DSD${multiple} in ${channels} channels reaches ${device} exactly as ${mode}`, async () => {
      const { dac, onebit } = createStudio();
      const music = markedDsd((0.6 * SECOND * multiple) / 64 + 1, channels, multiple);
      const { stdout, stderr } = await onebit(
        'play',
        writeDsf(music, { rate: multiple * 44100, channels }),
        '--device',
        device,
        '--dsd',
        mode,
      );
      const take = onlyTake(dac, device);
      assert.equal(take.rate, linkRate);
      assertSameBytes(trimIdle(soundDsd(take, { pairs: mode === 'dop-pair' }), channels), music);
      assert.equal(stdout, '');
      assert.match(stderr, /bit-perfect/);
    });
  }

  for (const device of ['dac_192k', 'dac_384k']) {
    test(`tracks of 4,097, 4,098 and 4,099 bytes join into the uncut signal on ${device}`, async () => {
      const { dac, onebit } = createStudio();
      const music = markedDsd(4097 + 4098 + 4099);
      const files = [
        writeDsf(music.subarray(0, 8194)),
        writeFixture('b.dff', dffFile(music.subarray(8194, 16390))),
        writeDsf(music.subarray(16390), { msbFirst: true }),
      ];
      await onebit('play', ...files, '--device', device, '--dsd', 'dop');
      assertSameBytes(trimIdle(soundDsd(onlyTake(dac, device)), 2), music);
    });
  }

  for (const [device, multiple, offsetSeconds, stallSeconds, gap] of [
    ['dac_1536k', 256, 6, 3, false],
    ['dac_192k', 64, 0.5, 4, true],
    ['dac_384k', 64, 0.5, 4, true],
  ]) {
    test(`a read that stalls for ${stallSeconds} s gives ${gap ? 'marked silence and the next byte' : 'no gap'} on ${device}`, async () => {
      const { dac, env } = createStudio();
      const shim = join(scratchFolder(), 'stall.so');
      execFileSync('cc', ['-shared', '-fPIC', '-o', shim, join(import.meta.dirname, '../support/stall-reads.c')]);
      const perSecond = (SECOND * multiple) / 64;
      const music = markedDsd((offsetSeconds + 1) * perSecond + 1);
      const stall = {
        LD_PRELOAD: shim,
        STALL_OFFSET: String(offsetSeconds * perSecond * 2),
        STALL_SECONDS: String(stallSeconds),
      };
      // With no fades beside the gap, every byte can be compared. The engine's own tests cover those.
      const flags = gap ? ['--strict'] : [];
      const { stderr } = await runOnebit(
        ['play', writeDsf(music, { rate: multiple * 44100 }), '--device', device, '--dsd', 'dop', ...flags],
        { ...env, ...stall },
      );
      assert.match(stderr, /read stalled/);
      const dsd = trimIdle(soundDsd(onlyTake(dac, device)), 2);
      assertSameBytes(gap ? withoutIdle(dsd) : dsd, music);
      assert.equal(dsd.length > music.length, gap);
    });
  }

  for (const [device, flags, reason] of [
    ['dac_16bit', ['--dsd', 'dop'], /needs 24 bits/],
    ['dac_96k', ['--dsd', 'dop'], /needs 176.4 kHz/],
    ['dac_192k', [], /not been confirmed/],
  ]) {
    test(`${device} ${flags.join(' ') || 'with no profile'} gets no DoP frame, and the reason is shown`, async () => {
      const { dac, onebit } = createStudio();
      const { stderr } = await onebit('play', writeDsf(markedDsd(SECOND / 4)), '--device', device, ...flags);
      const { bytes, format, end } = onlyTake(dac, device);
      const width = format === 'S16_LE' ? 2 : 3;
      let run = 0;
      for (let top = 3 * width - 1; top < bytes.length; top += 2 * width) {
        run = [0x05, 0xfa].includes(bytes[top]) && bytes[top] === (bytes[top - 2 * width] ^ 0xff) ? run + 1 : 0;
        assert.ok(run < 8);
      }
      assert.ok(end === 'stop' && bytes.some(Boolean));
      assert.match(stderr, reason);
    });
  }

  test('an unknown device is an error, and nothing plays anywhere', async () => {
    const { dac, env } = createStudio();
    const { code, stderr } = await runOnebit(
      ['play', writeDsf(markedDsd(100)), '--device', 'dac_192', '--dsd', 'dop'],
      env,
    );
    assert.equal(code, 1);
    assert.match(stderr, /^onebit: There is no output named "dac_192"[^\n]*\n$/);
    assert.deepEqual(
      readdirSync(dac.folder, { recursive: true }).filter((name) => name.endsWith('.raw')),
      [],
    );
  });

  test('bad files get one line each, a cut-off one plays what is whole, and the queue goes on', async () => {
    const { dac, env } = createStudio();
    const [first, last] = [markedDsd(3 * 4096), markedDsd(5000, 2, 2)];
    const cutOff = writeFixture('cut.dsf', dsfFile(first).subarray(0, 92 + 2 * 8192 + 1000));
    const bad = [
      writeFixture('empty.dsf', ''),
      writeFixture('foreign.dsf', 'This is not music. '.repeat(40)),
      join(scratchFolder(), 'missing.dsf'),
      writeDsf(Buffer.alloc(0), {}, 'silent.dsf'),
    ];
    const { code, stderr } = await runOnebit(['play', cutOff, ...bad, writeDsf(last), ...DOP_192K], env);
    assert.equal(code, 1);
    for (const path of [cutOff, ...bad])
      assert.equal(stderr.split('\n').filter((line) => line.startsWith(`onebit: ${path}: `)).length, 1, stderr);
    assertSameBytes(
      trimIdle(soundDsd(onlyTake(dac, 'dac_192k')), 2),
      Buffer.concat([first.subarray(0, 2 * 8192), last]),
    );
  });

  test('Ctrl-C leads out and releases the device', async () => {
    const { dac, env } = createStudio();
    const music = markedDsd(30 * SECOND);
    const { child, done } = startOnebit(['play', writeDsf(music), ...DOP_192K], env);
    await until(() => recordedBytes(dac, 'dac_192k') > 2 * 176400 * 6);
    child.kill('SIGINT');
    assert.equal((await done).code, 130);
    const dsd = trimIdle(soundDsd(onlyTake(dac, 'dac_192k')), 2);
    assert.ok(matchingRun(dsd, 0, music, 0) > dsd.length - 0.1 * SECOND * 2 && dsd.length < music.length);
  });

  test('an unplug ends it with a message and the place', async () => {
    const { dac, env } = createStudio();
    const { done } = startOnebit(['play', writeDsf(markedDsd(30 * SECOND)), ...DOP_192K], env);
    await until(() => recordedBytes(dac, 'dac_192k') > 3 * 176400 * 6);
    dac.unplug('dac_192k');
    const { code, stderr } = await done;
    assert.equal(code, 1);
    assert.match(stderr, /onebit: .*dac_192k.*stopped at \d/);
  });

  test('--start begins at the exact byte, and --volume leaves a fixed output untouched', async () => {
    const { dac, onebit } = createStudio();
    const music = markedDsd(SECOND);
    const { stderr } = await onebit(
      'play',
      writeDsf(music),
      ...DOP_192K,
      '--start',
      '0.5',
      '--strict',
      '--volume',
      '-0.1',
    );
    assertSameBytes(trimIdle(soundDsd(onlyTake(dac, 'dac_192k')), 2), music.subarray(SECOND));
    assert.match(stderr, /--volume is ignored/);
  });

  test('a profile chooses the output, swaps its channels back and waits for its lock', async () => {
    const { dac, onebit } = createStudio();
    const music = markedDsd(9000);
    await onebit('setup', 'dac_192k', '--dsd', 'dop', '--swap', 'dop', '--lock', '1.5');
    await onebit('play', writeDsf(music));
    assert.ok(soundDsd(onlyTake(dac, 'dac_192k')).indexOf(Buffer.from(music).swap16()) >= 1.5 * SECOND * 2);
  });

  test('mono goes to both sides, bit for bit', async () => {
    const { dac, onebit } = createStudio();
    const music = markedDsd(9001, 1);
    await onebit('play', writeDsf(music, { channels: 1 }), ...DOP_192K);
    assertSameBytes(
      trimIdle(soundDsd(onlyTake(dac, 'dac_192k')), 2),
      Buffer.from([...music].flatMap((byte) => [byte, byte])),
    );
  });

  test('with no sound device, the Virtual DAC plays and checks the bytes', async () => {
    const env = {
      ALSA_CONFIG_PATH: writeFixture('asound.conf', ''),
      ONEBIT_HOME: scratchFolder(),
      ONEBIT_BUFFER_MS: '1000',
    };
    const { code, stderr } = await runOnebit(['play', writeDsf(markedDsd(100001))], env);
    assert.equal(code, 0, stderr);
    assert.match(stderr, /Virtual DAC: all 200,002 bytes received equal the file/);
  });

  for (const entry of corpus.filter(({ dsdSha256, codec }) => dsdSha256 && codec.startsWith('dsd_'))) {
    test(`${entry.path} reaches the DAC with the manifest's hash`, needsCorpus, async () => {
      const { dac, onebit } = createStudio();
      await onebit('play', entry.file, '--device', 'dac_384k', '--dsd', 'dop');
      const { dsd, faults } = dsdOf(onlyTake(dac, 'dac_384k'));
      const heard = entry.channels === 1 ? dsd.filter((_, index) => index % 2 === 0) : dsd;
      // The file may itself start with the idle pattern.
      const firstSound = heard.findIndex((byte) => byte !== 0x69);
      const hashes = Array.from({ length: 16 }, (_, back) => firstSound - back).map((start) =>
        createHash('sha256')
          .update(heard.subarray(start, start + entry.dsdBytes))
          .digest('hex'),
      );
      assert.ok(faults === 0 && hashes.includes(entry.dsdSha256));
    });
  }
});
