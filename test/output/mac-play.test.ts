// The whole of `onebit`, through the shipped macOS PortAudio over a stand-in HAL.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { before, describe, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { runOnebit, startOnebit } from '../support/cli.ts';
import { AS_FOUND, buildMacRig, createMac, DAC, needsMacRig } from '../support/mac/index.ts';
import { markedDsd, matchingRun, withoutIdle, writeDsf, writeFixture } from '../support/music.ts';
import { tones, wavFile } from '../support/pcm-files.ts';
import { assertRoughButExact, createPuppet, gaplessAlbum, playRoughly, PUPPET_MODULE } from '../support/rough-play.ts';
import { dsdOf, pcmOf, trimIdle } from '../support/test-dac.ts';
import { until } from '../support/until.ts';

const SECOND = 352800;
const needsHeavy = { skip: process.env.ONEBIT_HEAVY !== '1' && 'set ONEBIT_HEAVY=1' };

/** The stand-in never skips ahead, so with no fades even a busy machine changes nothing but the silence. */
function startPlaying(rig, args, mac = createMac(rig), env = {}) {
  const puppet = createPuppet();
  const NODE_OPTIONS = `${mac.env.NODE_OPTIONS} --import=${pathToFileURL(PUPPET_MODULE)}`;
  const all = { ...mac.env, NODE_OPTIONS, PUPPET: puppet.file, ...env };
  const run = startOnebit(['play', '--device', DAC, '--dsd', 'dop', ...args], all);
  const hasMusic = (take = 1) => withoutIdle(dsdOf(mac.take(take)).dsd).length > 0;
  async function ended() {
    const { code, stderr } = await run.done;
    assert.deepEqual([code, mac.state()], [0, AS_FOUND], stderr);
    return stderr;
  }
  return { ...run, mac, puppet, hasMusic, ended };
}

async function playAlbumRoughly(rig, multiple, env = {}) {
  const { music, files } = gaplessAlbum(multiple, 3);
  const { mac, puppet, ended } = startPlaying(rig, ['--strict', ...files], undefined, env);
  await playRoughly(puppet, () => mac.take().bytes, { stall: mac.stall(400, (44100 * multiple) / 16) });
  assert.match(await ended(), /bit-perfect/);
  assert.equal(mac.get('takes'), 1);
  assertRoughButExact(mac.take(), music);
}

describe('onebit on a Mac', { ...needsMacRig, concurrency: 3 }, () => {
  let rig;
  before(() => (rig = buildMacRig()));

  for (const multiple of [64, 256]) {
    test(`a DSD${multiple} album is exact, and never unmarked, through a pause, a seek and a stall`, () =>
      playAlbumRoughly(rig, multiple));
  }

  test('PCM at 44.1/16 and 192/24 is exact, with one hog for both', async () => {
    const formats = [
      { rate: 44100, bits: 16 },
      { rate: 192000, bits: 24 },
    ];
    const signals = formats.map(({ rate, bits }) => tones(rate / 10, { bits }));
    const files = formats.map((format, index) => writeFixture('a.wav', wavFile(signals[index], format)));
    const { mac, ended } = startPlaying(rig, files, undefined, { ONEBIT_BUFFER_MS: '1000' });
    await ended();
    for (const [index, signal] of signals.entries())
      assert.deepEqual(trimIdle(pcmOf(mac.take(index + 1)), 2, 0), trimIdle(signal, 2, 0));
    const changes = mac.calls().filter((call) => /hog|^set/.test(call));
    assert.deepEqual(changes, [
      'hog',
      'set 44100 Hz, 32 bits',
      'set 192000 Hz, 32 bits',
      'set 48000 Hz, 16 bits',
      'unhog',
    ]);
  });

  test('without the native part it says so, and blocking writes are exact and marked through a stall', async () => {
    const blocking = { ...rig, drain: '/nowhere/drain.dylib' };
    const music = markedDsd(SECOND);
    const env = { ONEBIT_BUFFER_MS: '2000' };
    const { mac, puppet, hasMusic, ended } = startPlaying(blocking, ['--strict', writeDsf(music)], undefined, env);
    await until(() => mac.framesPlayed() > 0);
    puppet.order('stall player 3000');
    await until(() => hasMusic());
    await ended();
    const { bytes } = mac.take();
    // PortAudio's blocking ring starts full of zeros.
    const { dsd, faults } = dsdOf({ ...mac.take(), bytes: bytes.subarray(bytes.findIndex(Boolean) & ~7) });
    assert.ok(faults === 0 && withoutIdle(dsd).equals(music));
    assert.match((await runOnebit(['doctor'], mac.env)).stdout, /blocking writes.*xcode-select --install/);
  });

  test('a stop that never returns costs no more than a message: the device is put back, and plays on', async () => {
    const [first, second] = [markedDsd(SECOND / 10), markedDsd(SECOND / 10, 2, 2)];
    const mac = createMac(rig);
    mac.set('hangs on stop');
    const { ended } = startPlaying(rig, ['--strict', writeDsf(first), writeDsf(second, { rate: 5644800 })], mac);
    assert.match(await ended(), /DAC: its driver would not stop/);
    assert.ok(mac.calls().join().includes('start,set 48000 Hz, 16 bits,now 48000 Hz, 16 bits,hog,set 352800 Hz'));
    assert.ok(withoutIdle(dsdOf(mac.take(2)).dsd).equals(second));
  });

  test('when Onebit is killed, its driver host puts the device back and ends', async () => {
    const { mac, child } = startPlaying(rig, [writeDsf(markedDsd(SECOND))]);
    await until(() => mac.framesPlayed() > 0);
    const host = mac.get('hog 101');
    child.kill('SIGKILL');
    await until(() => mac.calls().at(-1) === 'unhog');
    assert.deepEqual([mac.state(), host === child.pid], [AS_FOUND, false]);
  });

  test('a DAC that is turned down gets PCM, the figure is named, and its volume is left alone', async () => {
    const mac = createMac(rig);
    mac.set('volume 0', -23);
    const stderr = await startPlaying(rig, [writeDsf(markedDsd(SECOND / 10))], mac).ended();
    assert.match(stderr, /[-−]23(\.0)? dB/);
    assert.doesNotMatch(stderr, /bit-perfect/);
    assert.ok(dsdOf(mac.take()).faults > mac.framesPlayed() && mac.get('volume 0') === -23);
  });

  test('the bit-perfect test passes through a loopback on the device that plays', async () => {
    const mac = createMac(rig);
    const args = ['verify', 'Interface', '--input', 'Interface'];
    const { code, stdout, stderr } = await runOnebit(args, { ...mac.env, ONEBIT_BUFFER_MS: '1000' });
    assert.equal(code, 0, stdout + stderr);
  });
});

// Compiling and comparing hold up this process, and so would make it act too late in a test that runs beside them.
describe('onebit on a Mac, one test at a time', needsMacRig, () => {
  let rig;
  before(() => (rig = buildMacRig()));

  test('when the player stalls, the music fades out and in, and goes on from the next byte', async () => {
    const music = markedDsd(4 * SECOND);
    const { mac, puppet, hasMusic, ended } = startPlaying(rig, [writeDsf(music)], undefined, {
      ONEBIT_BUFFER_MS: '600',
    });
    await until(() => hasMusic());
    puppet.order(`stall player ${mac.stall(1000, 176400)}`);
    await ended();
    const { dsd, faults } = dsdOf(mac.take());
    const heard = trimIdle(dsd, 2);
    const cut = matchingRun(heard, 0, music, 0) & ~3;
    const resumed = heard.indexOf(music.subarray(cut, cut + 64), cut + 4);
    assert.ok(faults === 0 && cut < music.length && resumed > 0, `${faults} bad markers; from ${cut} to ${resumed}`);
    assert.ok(withoutIdle(heard.subarray(cut, resumed)).length > 0.01 * 2 * SECOND, 'there is a fade in the gap');
    assert.ok(heard.subarray(-64).equals(music.subarray(-64)));
  });

  test('a driver that crashes pauses the music, with the device put back, and it then plays on', async () => {
    const music = markedDsd(4 * SECOND);
    const { mac, puppet, printed, ended } = startPlaying(rig, ['--strict', writeDsf(music)]);
    await until(() => withoutIdle(dsdOf(mac.take()).dsd).length > SECOND);
    mac.set('crashes');
    await until(() => printed.stderr.includes('DAC: its driver crashed'));
    assert.equal(mac.state(), AS_FOUND);
    puppet.order('key  ');
    await ended();
    const [before, after] = [1, 2].map((take) => withoutIdle(dsdOf(mac.take(take)).dsd));
    assert.ok(after.equals(music.subarray(-after.length)) && before.length + after.length >= music.length);
  });

  test('a DAC that is turned down in play goes over to PCM, and the music plays to its end', async () => {
    const { mac, hasMusic, ended } = startPlaying(rig, ['--strict', writeDsf(markedDsd(6 * SECOND))]);
    await until(() => hasMusic());
    mac.set('volume 2', -23);
    assert.match(await ended(), /[-−]23(\.0)? dB/);
    assert.ok(dsdOf(mac.take(1)).faults === 0 && dsdOf(mac.take(2)).faults > mac.framesPlayed(2));
  });

  test('AddressSanitizer finds nothing, with the native part or without', needsHeavy, async () => {
    const watched = buildMacRig(['-fsanitize=address']);
    const runtime = execFileSync('cc', ['-print-file-name=libasan.so'], { encoding: 'utf8' }).trim();
    // Node does not free what it holds at exit.
    const env = { LD_PRELOAD: runtime, ASAN_OPTIONS: 'detect_leaks=0', ONEBIT_DRIVER_MESSAGES: '1' };
    for (const multiple of [64, 256]) await playAlbumRoughly(watched, multiple, env);
    const files = [writeDsf(markedDsd(SECOND))];
    const stderr = await startPlaying({ ...watched, drain: '/nowhere' }, files, undefined, env).ended();
    assert.doesNotMatch(stderr, /Sanitizer/);
  });
});
