// Debian's squeezelite and gmediarender on another host, found by broadcast and multicast, playing into the test DAC.
import assert from 'node:assert/strict';
import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { BUILT_ENTRY } from '../support/cli.ts';
import { markedDsd, writeDsf, writeFixture } from '../support/music.ts';
import { needsNamespaces, networkPair, startFor } from '../support/network-pair.ts';
import { tones, wavFile } from '../support/pcm-files.ts';
import { sacdImage } from '../support/sacd-image.ts';
import { scratchFolder } from '../support/scratch.ts';
import { createTestDac, dsdOf, pcmOf, trimIdle } from '../support/test-dac.ts';
import { until } from '../support/until.ts';

const SECOND = 352800;
const SACD_FRAME_BYTES = (2 * SECOND) / 75;
const DOP = { native: 0, dop: 64, 'dop-pair': 0 };
const STREAMERS = {
  squeezelite: () => 'squeezelite -n Rack -m 02:00:00:00:00:01 -a 499:4::0 -o dac_192k'.split(' '),
  gmediarender: (volumeDb = 0) => [
    ...'gmediarender -I cable -p 49494 -f Rack -u 00000000-0000-4000-8000-000000000001 --gstout-buffer-duration=0'.split(
      ' ',
    ),
    '--gstout-audiopipe=alsasink device=dac_192k buffer-time=1000000',
    `--gstout-initial-volume-db=${volumeDb}`,
  ],
};

function rack(t, kind, ...options) {
  const [pair, dac] = [networkPair(t), createTestDac()];
  const start = () => startFor(t, pair.onStreamer(...STREAMERS[kind](...options)), dac.env);
  const env = { ...process.env, ...createTestDac().env, ONEBIT_HOME: scratchFolder(), ONEBIT_BUFFER_MS: '2000' };
  function onebit(...args) {
    const [program, ...rest] = pair.onComputer(process.execPath, BUILT_ENTRY, ...args);
    return promisify(execFile)(program, rest, { env, timeout: 120_000 });
  }
  return { ...pair, dac, env, start, streamer: start(), onebit };
}

async function appOn(t, { onComputer, env }) {
  const [program, ...args] = onComputer(process.execPath, join(import.meta.dirname, '../support/app-on-host.ts'));
  const child = spawn(program, args, { env, stdio: ['ignore', 'inherit', 'inherit', 'ipc'] });
  t.after(() => (child.disconnect(), once(child, 'exit')));
  await once(child, 'message');
  let id = 0;
  async function call(route, input) {
    child.send({ id: ++id, route, input });
    const [{ result, error }] = await once(child, 'message');
    if (error) throw new Error(error);
    return result;
  }
  const statusWhen = (condition) =>
    until(async () => {
      const status = await sleep(100).then(() => call('player.status'));
      return condition(status) && status;
    });
  async function chooseRack() {
    await call('app.setNetworkOutputs', { enabled: true });
    const output = await until(async () =>
      (await sleep(300), await call('outputs.list')).find(({ name }) => name === 'Rack'),
    );
    await call('outputs.updateProfile', { id: output.id, changes: { confirmed: DOP } });
    await call('outputs.select', { id: output.id });
  }
  return { call, statusWhen, chooseRack };
}

/** GStreamer pads its device with zeros before and after. */
function musicIn(take) {
  const frames = trimIdle(take.bytes, 6, 0);
  const { dsd, faults } = dsdOf({ ...take, bytes: frames });
  return { dsd: Buffer.from(trimIdle(dsd, 2)), faults, dsdBytes: dsd.length };
}

/** gmediarender keeps its device open after the end, until it plays something else. */
async function finishedTake({ dac, onebit }, rate) {
  await onebit(
    'play',
    writeFixture('nothing.wav', wavFile(tones(4800), { rate: 48000 })),
    '--network',
    '--device',
    'Rack',
  );
  const withMusic = () => dac.takes('dac_192k').filter((take) => take.rate === rate && take.frames > rate / 2);
  const [take, ...others] = await until(() => withMusic().length > 0 && withMusic());
  assert.equal(others.length, 0);
  return take;
}

describe('streamers on another host', { ...needsNamespaces, concurrency: 3 }, () => {
  const long = markedDsd(60 * SECOND);
  const longPath = writeDsf(long);

  for (const kind of Object.keys(STREAMERS)) {
    test(`${kind}: nothing is open until the switch is on; a broken link and a restart keep the place`, async (t) => {
      const hosts = rack(t, kind);
      const { call, statusWhen, chooseRack } = await appOn(t, hosts);
      const inspect = (...command) => execFileSync('ip', hosts.onComputer(...command).slice(1), { encoding: 'utf8' });
      const sockets = () => inspect('ss', '-Htuln').trim().split('\n');
      assert.equal(sockets().length, 1);
      assert.match(inspect('cat', '/proc/net/snmp'), /^Udp: \d+ \d+ \d+ 0 /m, 'no datagram has been sent');
      await chooseRack();
      await call('player.playPaths', { paths: [longPath] });

      async function interrupt(begin, end) {
        const from = (await call('player.status')).seconds;
        const before = await statusWhen(({ seconds }) => seconds > from + 1.5);
        await begin();
        const lost = await statusWhen(({ problem }) => problem);
        assert.deepEqual([lost.state, lost.problem.code], ['paused', 'device-gone']);
        assert.ok(
          lost.seconds >= before.seconds && lost.seconds < before.seconds + 3,
          `${before.seconds}, ${lost.seconds}`,
        );
        await end();
        const back = await statusWhen(({ state }) => state === 'playing');
        assert.ok(back.seconds >= lost.seconds && back.seconds < lost.seconds + 2, `${lost.seconds}, ${back.seconds}`);
      }
      let tenSeconds;
      await interrupt(
        () => (hosts.setLink('down'), void (tenSeconds = sleep(10_000))),
        () => tenSeconds.then(() => hosts.setLink('up')),
      );
      await interrupt(hosts.streamer.kill, hosts.start);
      const { seconds } = await call('player.status');
      await statusWhen((status) => status.seconds > seconds + 0.5);
      await call('player.stop');
      await call('app.setNetworkOutputs', { enabled: false });
      await until(() => sockets().length === 1);
    });
  }

  const album = [markedDsd(3 * SECOND + 1, 2, 1), markedDsd(2.5 * SECOND + 2, 2, 2), markedDsd(2 * SECOND + 1, 2, 3)];
  const disc = markedDsd(6 * SECOND, 2, 4);
  const frames = Array.from({ length: 450 }, (_, index) =>
    disc.subarray(index * SACD_FRAME_BYTES, (index + 1) * SACD_FRAME_BYTES),
  );
  const tracks = [
    { start: 0, length: 230 },
    { start: 230, length: 220 },
  ];

  for (const [name, paths, music] of [
    ['DSF files', () => album.map((track) => writeDsf(track)), Buffer.concat(album)],
    ['an SACD image', () => [writeFixture('disc.iso', sacdImage({ stereo: { frames, tracks } }))], disc],
  ]) {
    test(`gmediarender plays ${name} as DoP, exact and gapless`, async (t) => {
      const hosts = rack(t, 'gmediarender');
      await hosts.onebit('play', ...paths(), '--network', '--device', 'Rack', '--dsd', 'dop');
      const { dsd, faults, dsdBytes } = musicIn(await finishedTake(hosts, 176400));
      // With its lead-in and lead-out, so that no zero before the very end goes unnoticed.
      assert.deepEqual([faults, dsd.length, dsdBytes], [0, music.length, music.length + 2 * 0.75 * SECOND]);
      assert.ok(dsd.equals(music));
    });
  }

  test('gmediarender plays 24-bit 96 kHz exact and gapless', async (t) => {
    const hosts = rack(t, 'gmediarender');
    const pcm = [1, 2].map((seed) => tones(250_001, { bits: 24, seed }));
    const paths = pcm.map((track) => writeFixture('track.wav', wavFile(track, { rate: 96000, bits: 24 })));
    await hosts.onebit('play', ...paths, '--network', '--device', 'Rack');
    const received = trimIdle(pcmOf(await finishedTake(hosts, 96000)), 2, 0);
    const sent = Int32Array.from([...pcm[0], ...pcm[1]]);
    assert.deepEqual([received.length, sent.findIndex((sample, at) => sample !== received[at])], [sent.length, -1]);
  });

  test('a seek on gmediarender lands on the very byte', async (t) => {
    const hosts = rack(t, 'gmediarender');
    const { call, statusWhen, chooseRack } = await appOn(t, hosts);
    await chooseRack();
    await call('player.playPaths', { paths: [longPath] });
    await statusWhen(({ seconds }) => seconds > 0.2);
    await call('player.seek', { seconds: 40 });
    await statusWhen(({ seconds }) => seconds > 41);
    await call('player.stop');
    const wanted = long.subarray(80 * SECOND, 80 * SECOND + 100_000);
    await until(() =>
      hosts.dac.takes('dac_192k').some((take) => musicIn(take).dsd.subarray(0, wanted.length).equals(wanted)),
    );
  });

  test('gmediarender just below full volume gets no DoP, and the listener is told why', async (t) => {
    const hosts = rack(t, 'gmediarender', -0.3);
    const { stderr } = await hosts.onebit('play', writeDsf(album[2]), '--network', '--device', 'Rack', '--dsd', 'dop');
    assert.match(stderr, /The volume of Rack is at 99%\..*sent as PCM/);
    const samples = pcmOf(await finishedTake(hosts, 176400));
    const nearMarker = samples.filter(
      (sample, at) => Math.abs(sample >> 24) >= 4 && sample * samples[at + 2] < 0,
    ).length;
    assert.ok(nearMarker < samples.length / 2, 'scaled DoP would still swing from marker to marker');
  });
});
