// Debian's squeezelite, on loopback, into the test DAC.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { connect } from 'node:net';
import { after, before, describe, test } from 'node:test';
import { networkDevices, setNetworkOutputs } from '../../core/output/network/index.ts';
import { discoveryReply, parseHello, parseStatus } from '../../core/output/slimproto/messages.ts';
import { PlayedClock } from '../../core/output/slimproto/played-clock.ts';
import { livePlayer } from '../support/live-player.ts';
import { markedDsd, withoutIdle, writeDsf, writeFixture } from '../support/music.ts';
import { freePort, startFor } from '../support/network-pair.ts';
import { tones, wavFile } from '../support/pcm-files.ts';
import { randomBytes } from '../support/random.ts';
import { createTestDac, dsdOf, needsTestDac, pcmOf, trimIdle } from '../support/test-dac.ts';
import { until } from '../support/until.ts';

const SECOND = 352800;
const DSD_MODES = [
  ['dop', 'dac_192k', 176400, []],
  ['native', 'dac_native', 88200, ['-D', '0:u32be']],
];

test("the time played runs on when the player's count of frames starts again", () => {
  const clock = new PlayedClock();
  const at = (clockMs, elapsedMs) => clock.advance({ event: 'STMt', clockMs: clockMs % 2 ** 32, elapsedMs });
  const start = 2 ** 32 - 6_086_950;
  assert.deepEqual(
    [at(start, 0), at(start + 6_086_900, 6_086_900), at(start + 6_087_000, 30), at(start + 6_087_100, 130)],
    [0, 6_086_900, 6_087_000, 6_087_100],
  );
});

test('no bytes upset the readers of messages, and a broadcast gets a short answer', () => {
  for (let seed = 1; seed < 300; seed++) {
    const bytes = Buffer.from(randomBytes(seed % 90, seed));
    assert.ok((parseHello(bytes)?.capabilities.rates ?? [44100]).includes(44100));
    assert.equal(parseStatus(bytes) !== undefined, bytes.length >= 47);
  }
  const reply = discoveryReply(Buffer.from(`eIPAD\0${'NAME\0'.repeat(200)}JSON\0`), '10.0.0.1');
  assert.equal(reply.toString(), 'EIPAD\x0810.0.0.1NAME\x06Onebit');
});

describe('SlimProto', { ...needsTestDac, concurrency: true }, () => {
  let port;
  let players = 0;

  before(async () => {
    port = await freePort();
    Object.assign(process.env, { ONEBIT_NETWORK_HOST: '127.0.0.1', ONEBIT_SLIMPROTO_PORT: port });
    await setNetworkOutputs(true);
    await until(() => once(connect(port, '127.0.0.1').end(), 'connect').catch(() => false));
  });
  after(() => setNetworkOutputs(false));

  async function throughSqueezelite(t, device, dsd, ...flags) {
    const dac = createTestDac();
    const name = `Streamer ${++players}`;
    const options = ['-s', `127.0.0.1:${port}`, '-n', name, '-m', `02:00:00:00:00:0${players}`, '-a', '499:4::0'];
    startFor(t, ['squeezelite', ...options, '-o', device, ...flags], dac.env);
    const live = await livePlayer(t, name, { dsd, bufferMs: 2000, settings: { fades: false } });
    const takesAt = (rate) => dac.takes(device).filter((take) => take.rate === rate);
    return { ...live, takesAt, takeAt: (rate) => until(() => takesAt(rate)[0]) };
  }

  for (const [dsd, device, rate, flags] of DSD_MODES) {
    test(`a gapless album is exact as ${dsd}`, async (t) => {
      const album = [markedDsd(0.4 * SECOND + 1, 2, 1), markedDsd(0.3 * SECOND + 2, 2, 2)];
      const { play, ended, heard, takeAt, player } = await throughSqueezelite(t, device, dsd, ...flags);
      await play(...album.map((track) => writeDsf(track)));
      await heard(0.01);
      assert.match(JSON.stringify(player.status().route.steps.filter(({ proved }) => !proved)), /ends at the network/);
      await ended();
      const { dsd: received, faults } = dsdOf(await takeAt(rate));
      assert.equal(faults, 0);
      assert.ok(Buffer.concat(album).equals(trimIdle(received, 2)));
    });
  }

  test('24-bit 96 kHz is exact and gapless', async (t) => {
    const album = [1, 2].map((seed) => tones(30_001, { bits: 24, seed }));
    const { play, ended, takeAt } = await throughSqueezelite(t, 'dac_192k', 'pcm');
    await play(...album.map((track) => writeFixture('track.wav', wavFile(track, { rate: 96000, bits: 24 }))));
    await ended();
    const received = trimIdle(pcmOf(await takeAt(96000)), 2, 0);
    const sent = Int32Array.from([...album[0], ...album[1]]);
    assert.deepEqual([received.length, sent.findIndex((sample, at) => sample !== received[at])], [sent.length, -1]);
  });

  for (const [mode, device, dsdRate, flags] of DSD_MODES) {
    test(`DSD as ${mode}, PCM at a far lower rate, and DSD again follow each other, each exact`, async (t) => {
      const { play, ended, takesAt } = await throughSqueezelite(t, device, mode, ...flags);
      const dsd = [1, 2].map((seed) => markedDsd(SECOND / 4, 2, seed));
      const pcm = [192_000, 48_000].map((rate) => ({ rate, samples: tones(rate / 4) }));
      const wavs = pcm.map(({ rate, samples }) => writeFixture('track.wav', wavFile(samples, { rate })));
      await play(writeDsf(dsd[0]), ...wavs, writeDsf(dsd[1]));
      await ended();
      const dsdTakes = (await until(() => takesAt(dsdRate).length === 2 && takesAt(dsdRate))).map((take) =>
        dsdOf(take),
      );
      for (const [index, { dsd: received, faults }] of dsdTakes.entries())
        assert.ok(faults === 0 && dsd[index].equals(trimIdle(received, 2)), `DSD ${index}: ${faults} bad markers`);
      for (const { rate, samples } of pcm)
        assert.deepEqual(trimIdle(pcmOf(takesAt(rate)[0]), 2, 0), trimIdle(samples, 2, 0));
    });
  }

  test('a pause loses no byte', async (t) => {
    const track = markedDsd(4 * SECOND);
    const { play, ended, heard, takeAt, player } = await throughSqueezelite(t, 'dac_192k', 'dop');
    await play(writeDsf(track));
    await heard(0.01);
    await player.pause();
    await heard(0.6);
    await player.resume();
    await ended();
    const { dsd, faults } = dsdOf(await takeAt(176400));
    assert.equal(faults, 0);
    assert.ok(trimIdle(dsd, 2).length > track.length, 'the pause fell within the music');
    assert.ok(withoutIdle(dsd).equals(track));
  });

  const packet = (name, body, length = body.length) =>
    Buffer.concat([Buffer.from(name), Buffer.from(length.toString(16).padStart(8, '0'), 'hex'), Buffer.from(body)]);
  const hello = packet('HELO', Buffer.from('0c00020000000077'.padEnd(72, '0'), 'hex'));

  async function answerTo(bytes, localAddress = '127.0.0.1') {
    const socket = connect({ port, host: '127.0.0.1', localAddress }).on('error', () => {});
    let answer = '';
    socket.on('data', (data) => (answer += data)).write(bytes);
    await new Promise((resolve) => socket.on('close', resolve));
    return answer;
  }

  test('what is not a player, or is too long, is hung up on', async () => {
    assert.equal(await answerTo(packet('HELO', '', 2 ** 31)), '');
    assert.equal(await answerTo('POST / HTTP/1.1\r\n\r\n'), '');
    assert.equal(await answerTo(`GET /${'a'.repeat(9000)}`), '');
    assert.match(await answerTo(`GET /${'a'.repeat(32)} HTTP/1.0\r\n\r\n`), /^HTTP\/1.0 404/);
  });

  test("a name stays one line, and another host can take neither a player's place nor its stream", async (t) => {
    const socket = connect(port, '127.0.0.1').on('error', () => {});
    t.after(() => socket.destroy());
    let told = '';
    socket.on('data', (data) => ((told += data), socket.write(packet('STAT', 'STMt'.padEnd(53, '\0')))));
    socket.write(Buffer.concat([hello, packet('SETD', `\0Den\r\n\x1b${'x'.repeat(500)}\0`)]));
    const { name } = await until(() => networkDevices().find(({ id }) => id.endsWith(':77')));
    assert.equal(name, `Den ${'x'.repeat(76)}`);
    assert.equal(await answerTo(hello, '127.0.0.2'), '');
    assert.doesNotMatch(told, /aude|audg|strms/, 'it is left alone until it is chosen');

    const { play, player } = await livePlayer(t, name, { dsd: 'pcm' });
    await play(writeFixture('track.wav', wavFile(tones(1000))));
    const request = await until(() => /GET \/\w+ HTTP\/1.0\r\n\r\n/.exec(told)?.[0]);
    assert.match(await answerTo(request, '127.0.0.2'), /^HTTP\/1.0 404/);
    socket.destroy();
    assert.equal((await until(() => player.status().problem)).code, 'device-gone');
  });
});
