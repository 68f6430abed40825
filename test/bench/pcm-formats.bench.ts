// Probing: one thread reads the format and tags of tagged files with a 300 kB cover, from a warm cache, as the scanner
// does, beside music-metadata with covers skipped. Decoding: 30 s of stereo 24/192 through a Source, beside the whole
// ffmpeg command on one thread. Both are by CPU time, after a round to warm up. A seek is the median wall time to the
// first block at 20 places.
import { spawnSync } from 'node:child_process';
import { parseFile } from 'music-metadata';
import { openSource, probe } from '../../core/formats/open.ts';
import { dsfFile, id3Tag } from '../support/dsd-files.ts';
import { encodeWithFfmpeg, encodeWithFlac, tones, wavFile } from '../support/pcm-files.ts';
import { randomBytes, seededRandom } from '../support/random.ts';
import { saved } from '../support/source-checks.ts';
import { report } from './report.ts';

const SECONDS = 30;
const HIGH = { rate: 192000, bits: 24, mask: 3 };
const cover = Buffer.from(randomBytes(300_000));

async function cpuSeconds(work) {
  const before = process.threadCpuUsage();
  await work();
  const { user, system } = process.threadCpuUsage(before);
  return (user + system) / 1e6;
}

async function callsASecond(call, count) {
  const repeat = async () => {
    for (let done = 0; done < count; done++) await call();
  };
  await repeat();
  return Math.round(count / (await cpuSeconds(repeat)));
}

async function probeRow(name, path, target) {
  const ours = await callsASecond(() => probe(path, { blocking: true }), 4000);
  const peer = await callsASecond(() => parseFile(path, { skipCovers: true }), 300);
  const goal = target && { target: `over ${target}`, met: ours > target };
  return { measure: `Probe ${name}, files a second`, ours: String(ours), peer: `${peer} (music-metadata)`, ...goal };
}

function taggedFlac(format) {
  const tags = [
    'TITLE=Allegro',
    'ARTIST=Quartet',
    'ALBUM=Works',
    'COMPOSER=Anon',
    'DATE=1959',
    'TRACKNUMBER=1',
    'GENRE=Classical',
  ];
  const picture = `--picture=3|image/jpeg||1x1x24|${saved('jpg', cover)}`;
  return encodeWithFlac(wavFile(tones(100_000, format), format), picture, ...tags.map((tag) => `--tag=${tag}`));
}

function taggedDsf() {
  const text = {
    TIT2: 'Allegro',
    TPE1: 'Quartet',
    TALB: 'Works',
    TCOM: 'Anon',
    TDRC: '1959',
    TRCK: '1',
    TCON: 'Classical',
  };
  return saved(
    'dsf',
    dsfFile(randomBytes(100_000), { tag: id3Tag({ ...text, APIC: `image/jpeg\0\x03\0${'x'.repeat(cover.length)}` }) }),
  );
}

function ffmpegCpuSeconds(path) {
  const { stderr } = spawnSync('ffmpeg', ['-benchmark', '-threads', '1', '-i', path, '-f', 'null', '-'], {
    encoding: 'utf8',
  });
  const [, user, system] = /utime=([\d.]+)s stime=([\d.]+)s/.exec(stderr);
  return Number(user) + Number(system);
}

async function decodeRows(name, path) {
  const source = await openSource({ path });
  const readAll = async () => {
    await source.seek(0);
    while ((await source.read(16384)).length > 0);
  };
  await readAll();
  const cpu = await cpuSeconds(readAll);
  const random = seededRandom(4);
  const seeks = [];
  for (let count = 0; count < 20; count++) {
    const start = performance.now();
    await source.seek(Math.floor(random() * source.frames));
    await source.read(4096);
    seeks.push(performance.now() - start);
  }
  await source.close();
  const speed = (seconds) => (SECONDS / seconds).toFixed(0);
  return [
    { measure: `Decode ${name}, times real time`, ours: speed(cpu), peer: `${speed(ffmpegCpuSeconds(path))} (ffmpeg)` },
    { measure: `Seek in ${name}`, ours: `${seeks.sort((a, b) => a - b)[10].toFixed(1)} ms` },
  ];
}

const long = wavFile(tones(SECONDS * HIGH.rate, HIGH), HIGH);
report('Reading files', [
  await probeRow('DSF', taggedDsf(), 6000),
  await probeRow('FLAC 16/44.1', taggedFlac({}), 6000),
  await probeRow('FLAC 24/192, with the look for DoP', taggedFlac(HIGH)),
  ...(await decodeRows('FLAC 24/192', encodeWithFlac(long, '--no-seektable'))),
  ...(await decodeRows('ALAC 24/192', encodeWithFfmpeg(long, 'm4a', '-c:a', 'alac'))),
]);
