// Stand-in renderers on loopback. Debian's gmediarender is in output/network-pair.test.ts.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer, get } from 'node:http';
import { after, before, describe, test } from 'node:test';
import { trackInfo } from '../../core/formats/open.ts';
import { networkDevices, setNetworkOutputs } from '../../core/output/network/index.ts';
import { FilterStore } from '../../core/playback/filter-store.ts';
import { DeviceSetup } from '../../core/playback/setup/device-setup.ts';
import { dsfFile } from '../support/dsd-files.ts';
import { dsdMusic } from '../support/dsd-music.ts';
import { convolvedAt, filterOf, roomTaps } from '../support/filters.ts';
import { livePlayer } from '../support/live-player.ts';
import { markedDsd, withoutIdle, writeDsf, writeFixture } from '../support/music.ts';
import { freePort } from '../support/network-pair.ts';
import { riffChunk, tones, wavFile } from '../support/pcm-files.ts';
import { standInRenderer } from '../support/stand-ins/renderer.ts';
import { dsdOf, needsTestDac, pcmOf, trimIdle } from '../support/test-dac.ts';
import { until } from '../support/until.ts';

const SECOND = 352800;
const HABITS = [
  'headFirst',
  'twoGets',
  'slowStop',
  'staleNext',
  'locked',
  'emptyStopFault',
  'brokenEcho',
  'nested',
  'noTime',
  'losesFile',
];
/** Each habit has a renderer to itself only among the heavy tests. */
const QUIRKS = [
  HABITS,
  ['ignoresNext'],
  ['noNext'],
  ...(process.env.ONEBIT_HEAVY === '1' ? HABITS.map((habit) => [habit]) : []),
];

const asTake = (files, format = 'S24_3LE') => ({
  format,
  channels: 2,
  bytes: Buffer.concat(files.map(({ bytes }) => bytes.subarray(44))),
});

function statusOf(url, options = {}) {
  return once(get(url, { agent: false, ...options }), 'response').then(
    ([response]) => (response.destroy(), response.statusCode),
  );
}

describe('UPnP renderers', { ...needsTestDac, concurrency: 7 }, () => {
  const album = [
    markedDsd(0.7 * SECOND + 1, 2, 1),
    markedDsd(0.6 * SECOND + 2, 2, 2),
    markedDsd(0.5 * SECOND + 1, 2, 3),
  ];
  const paths = album.map((track) => writeDsf(track));
  const long = writeDsf(markedDsd(20 * SECOND));
  const hosts = new Set();

  before(async () => {
    Object.assign(process.env, { ONEBIT_NETWORK_HOST: '127.0.0.1', ONEBIT_SLIMPROTO_PORT: await freePort() });
    await setNetworkOutputs(true);
  });
  after(() => setNetworkOutputs(false));

  async function announce(t, name, quirks) {
    const renderer = await standInRenderer(t, name, quirks);
    const update = () => (process.env.ONEBIT_UPNP_HOSTS = [...hosts].join());
    update(hosts.add(renderer.searchAddress));
    t.after(() => update(hosts.delete(renderer.searchAddress)));
    return renderer;
  }

  async function playingTo(t, name, quirks = {}, profile = {}) {
    const renderer = await announce(t, name, quirks);
    await until(() => networkDevices().some((device) => device.name === name));
    const live = await livePlayer(t, name, profile);
    return { renderer, ...live, reaches: (state) => until(() => live.player.status().state === state) };
  }

  for (const [index, quirks] of QUIRKS.entries()) {
    test(`an album plays to its end, in order, on one that is ${quirks.join(', ')}`, async (t) => {
      const { renderer, play, ended, notices } = await playingTo(
        t,
        `Quirky ${index}`,
        Object.fromEntries(quirks.map((quirk) => [quirk, true])),
      );
      await play(...paths);
      await ended();
      assert.deepEqual([renderer.played.length, notices], [3, []]);
      const received = renderer.played.map((file) => dsdOf(asTake([file])));
      assert.ok(received.every(({ faults }) => faults === 0));
      assert.ok(withoutIdle(Buffer.concat(received.map(({ dsd }) => dsd))).equals(Buffer.concat(album)));
    });
  }

  test('files of DoP join with no byte added or lost, and their markers alternate throughout', async (t) => {
    const { renderer, play, ended } = await playingTo(t, 'Plain');
    await play(...paths);
    await ended();
    const { dsd, faults } = dsdOf(asTake(renderer.played));
    assert.deepEqual([faults, renderer.played[0].type], [0, 'audio/x-wav']);
    assert.ok(Buffer.concat(album).equals(trimIdle(dsd, 2)));
  });

  test('DSD goes as DSF under that name, where that is confirmed', async (t) => {
    const types = ['audio/wav', 'audio/x-dsf'];
    const { renderer, play, ended } = await playingTo(
      t,
      'Native',
      { types, twoGets: true },
      { dsd: 'native', lockSeconds: 0 },
    );
    await play(paths[0], paths[1]);
    await ended();
    const [{ uri, type, bytes }] = renderer.played;
    assert.deepEqual(
      [uri.slice(-4), type, Number(bytes.readBigUInt64LE(64))],
      ['.dsf', 'audio/x-dsf', 4 * album[0].length],
    );
    assert.ok(bytes.subarray(92, -8192).equals(dsfFile(album[0]).subarray(92, -8192)));
  });

  test('a Sonos gets 48 kHz at most, and converted tracks join as if they were one', async (t) => {
    const { renderer, play, ended } = await playingTo(t, 'Sonos', { manufacturer: 'Sonos, Inc.' }, { lockSeconds: 0 });
    const music = dsdMusic(0.5 * SECOND);
    await play(
      writeDsf(music.subarray(0, 160_000)),
      writeDsf(music.subarray(160_000)),
      writeFixture('gap.wav', wavFile(tones(4410))),
      writeDsf(music),
    );
    await ended();
    assert.ok(renderer.played.every(({ bytes }) => bytes.readUInt32LE(24) === 44100));
    const [split, whole] = [renderer.played.slice(0, 2), renderer.played.slice(3)].map((files) =>
      pcmOf(asTake(files, 'S16_LE')),
    );
    assert.equal(split.length, whole.length);
    const worstSteps = split.reduce((worst, sample, at) => Math.max(worst, Math.abs(sample - whole[at]) / 65536), 0);
    assert.ok(worstSteps < 60, `only their dither may differ, not ${worstSteps} steps`);
  });

  test('a room filter runs on across the join of two files, and its tail is served', async (t) => {
    const { renderer, play, ended, outputs, home } = await playingTo(t, 'Corrected', {}, { lockSeconds: 0 });
    const taps = roomTaps(20_000);
    const convolution = await new FilterStore(home).save(filterOf(taps, 44100));
    outputs.updateProfile(outputs.current().id, { convolution, convolutionEnabled: true });
    const music = tones(30_000, { bits: 24 });
    const parts = [music.subarray(0, 2 * 17_001), music.subarray(2 * 17_001)];
    await play(...parts.map((part) => writeFixture('part.wav', wavFile(part, { bits: 24 }))));
    await ended();
    const served = pcmOf(asTake(renderer.played));
    const frames = Array.from({ length: 490 }, (_, index) => 100 * index);
    const wanted = frames.map((frame) => convolvedAt(music, 2, 0, taps, frame));
    const sum = (term) => frames.reduce((total, frame, at) => total + term(served[2 * frame], wanted[at]), 0);
    const headroom = sum((got, want) => got * want) / sum((_, want) => want * want);
    const error = Math.sqrt(sum((got, want) => (got - headroom * want) ** 2) / frames.length) / 2 ** 31;
    assert.ok(headroom > 0.1 && headroom < 1.001 && error < 2e-7, `${headroom}, ${error}`);
  });

  test('no DSD goes to one that is not confirmed, or whose volume is at 99, which is left as it is', async (t) => {
    const { renderer, play, player, outputs } = await playingTo(t, 'Lowered');
    const { id } = outputs.current();
    outputs.forgetProfile(id);
    await play(long);
    assert.deepEqual(player.status().route.wire, { mode: 'pcm', rate: 176400, channels: 2, bits: 24 });
    await player.stop();
    outputs.updateProfile(id, { confirmed: { native: 0, dop: 64, 'dop-pair': 0 } });
    renderer.volume = 99;
    await until(async () => (await outputs.target()).device.ownVolume.percent === 99);
    await play(paths[0]);
    assert.match(player.status().volumeWarning.message, /volume of Lowered is at 99%.*sent as PCM/);
    await until(() => renderer.played.some(({ seconds }) => seconds < 5));
    assert.ok(dsdOf(asTake(renderer.played.slice(-1))).faults > 100_000);
    assert.ok(!renderer.actions.includes('SetVolume'));
  });

  test('a pause, a play and a stop at the device are followed, and the place is kept', async (t) => {
    const { renderer, play, player, heard, reaches } = await playingTo(t, 'Buttons');
    await play(long);
    await heard(0.3);
    for (const [button, state] of [
      ['Pause', 'paused'],
      ['Play', 'playing'],
      ['Stop', 'paused'],
    ]) {
      renderer.press(button);
      await reaches(state);
    }
    const { seconds } = player.status();
    await player.resume();
    const rest = await until(() => renderer.played[1]);
    assert.ok(
      seconds >= 0.3 && Math.abs(rest.seconds - 0.75 - (20 - seconds)) < 0.01,
      `${rest.seconds} s from ${seconds}`,
    );
  });

  test('the music moves to a local output and back from where it is', async (t) => {
    const { renderer, play, player, outputs, heard } = await playingTo(t, 'Moved', { noPause: true });
    await play(long);
    await heard(1);
    outputs.select('Virtual DAC');
    await until(() => renderer.state === 'STOPPED');
    assert.ok(player.status().seconds >= 1);
    await heard(player.status().seconds + 0.1);
    outputs.select('Moved');
    assert.ok((await until(() => renderer.played[1])).seconds < 20.75 - 1.1);
  });

  test('an address serves only its renderer, only while it is queued, and a title stays text', async (t) => {
    const { renderer, play } = await playingTo(t, 'Guarded');
    const title = riffChunk('LIST', 'INFO', riffChunk('INAM', 'A </dc:title>\n<b> & c\0'));
    await play(writeFixture('track.wav', wavFile(tones(20 * 44100), { before: [title] })));
    const { uri, metadata } = await until(() => renderer.played[0]);
    assert.match(metadata, /<dc:title>A &lt;\/dc:title&gt; &lt;b&gt; &amp; c<\/dc:title>/);
    assert.match(uri, /^http:\/\/127\.0\.0\.1:\d+\/[0-9a-f]{32}\.wav$/);
    const statuses = [
      statusOf(uri),
      statusOf(uri.replace(/\w+\.wav$/, `${'0'.repeat(32)}.wav`)),
      statusOf(uri, { localAddress: '127.0.0.2' }),
      statusOf(uri, { method: 'DELETE' }),
      statusOf(uri, { headers: { range: 'bytes=99999999-' } }),
    ];
    assert.deepEqual(await Promise.all(statuses), [200, 404, 404, 405, 416]);
    await play(long);
    await until(() => renderer.played[1]);
    assert.equal(await statusOf(uri), 404);
  });

  test('a next track that is taken out of the queue is not played, nor is one that cannot be read', async (t) => {
    const { renderer, play, player, heard, ended, notices } = await playingTo(t, 'Edited');
    const [first, broken] = [writeDsf(markedDsd(3 * SECOND)), writeDsf(album[0], {}, 'broken.dsf')];
    await play(first, paths[1], paths[2]);
    await heard(0.01);
    renderer.press('Pause');
    const info = await trackInfo({ path: broken });
    writeFileSync(broken, 'no longer music');
    await player.add([{ info }], { when: 'next' });
    await player.editQueue((queue) => queue.remove([queue.keys(0, 4)[2]]));
    await until(() => notices.length > 0 && player.status().state === 'paused');
    await player.resume();
    await ended();
    assert.match(notices.join(), /broken\.dsf/);
    assert.equal(renderer.played.length, 2);
    assert.ok(withoutIdle(dsdOf(asTake(renderer.played.slice(1))).dsd).equals(album[2]));
  });

  // gmediarender hangs for good if it is told to stop while it moves from a broken file to the next.
  test('at a skip it is stopped with no next track, and only then is its file taken away', async (t) => {
    const { renderer, play, player } = await playingTo(t, 'Skipper', { notesStops: true });
    await play(long, long);
    await until(() => renderer.state === 'PLAYING');
    const { uri } = renderer;
    await player.next();
    await until(async () => renderer.played.length === 2 && (await statusOf(uri)) === 404);
    assert.deepEqual(renderer.stops, [{ hasNext: false, fileStatus: 200 }]);
  });

  test('a fall in software volume is served at once, from the same place', async (t) => {
    const { renderer, play, outputs, heard } = await playingTo(t, 'Quieter', {}, { volume: 'software', volumeDb: -6 });
    await play(writeFixture('track.wav', wavFile(tones(8 * 44100))));
    await heard(0.2);
    await outputs.setVolume(-26);
    const files = [renderer.played[0], await until(() => renderer.played[1])];
    const peaks = files.map((file) => pcmOf(asTake([file])).reduce((peak, sample) => Math.max(peak, sample), 0));
    assert.deepEqual(
      peaks.map((peak) => Math.round(20 * Math.log10(peak / 2 ** 31 / 0.705))),
      [-6, -26],
    );
    assert.ok(files[1].seconds <= files[0].seconds - 0.2);
  });

  test('the guided setup plays its chime on one', async (t) => {
    const { renderer, outputs, home } = await playingTo(t, 'Guided', {}, { dsd: 'pcm' });
    const deviceSetup = new DeviceSetup(home, outputs);
    await deviceSetup.startSetup('Guided');
    await deviceSetup.answerSetup('continue');
    assert.equal(dsdOf(asTake([await until(() => renderer.played[0])])).faults, 0);
    await deviceSetup.cancelSetup();
    await until(() => renderer.state === 'STOPPED');
  });

  test('a description that is endless, too deep, or leads elsewhere lists nothing', async (t) => {
    const endless = (response) => {
      const more = () => !response.destroyed && response.write(' '.repeat(65536), more);
      more();
    };
    let strayCalls = 0;
    const bystander = createServer((_, response) => response.end(String(strayCalls++))).listen(0, '127.0.0.2');
    t.after(() => bystander.close());
    await once(bystander, 'listening');
    const replaced = (change) => ({ describe: (response, text) => response.end(change(text)) });
    const unusable = await Promise.all(
      Object.entries({
        Endless: { describe: endless },
        Doctype: replaced((text) => `<!DOCTYPE root [<!ENTITY a "b">]>${text}`),
        Deep: replaced((text) => text.replace('<device>', `${'<a>'.repeat(99)}${'</a>'.repeat(99)}<device>`)),
        Redirect: { describe: (response) => response.writeHead(302, { location: '/other' }).end() },
        Elsewhere: { controlBase: `http://127.0.0.2:${bystander.address().port}/` },
      }).map(([name, quirks]) => announce(t, name, quirks)),
    );
    const misnamed = await announce(t, 'Misnamed', { locationHost: 'localhost' });
    // A second request shows that the first has been judged.
    await until(() => unusable.every(({ requests }) => requests >= 2));
    const names = [...unusable, misnamed].map(({ name }) => name);
    assert.deepEqual(
      [networkDevices().filter(({ name }) => names.includes(name)), misnamed.requests, strayCalls],
      [[], undefined, 0],
    );
  });
});
