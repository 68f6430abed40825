// Probing: one thread reads the format and tags of tagged files with a 300 kB cover, from a warm cache, as the scanner
// does, beside music-metadata with covers skipped. Both are by CPU time, after a round to warm up.
import { parseFile } from 'music-metadata';
import { probe } from '../../core/formats/open.ts';
import { dsfFile, id3Tag } from '../support/dsd-files.ts';
import { encodeWithFlac, tones, wavFile } from '../support/pcm-files.ts';
import { randomBytes } from '../support/random.ts';
import { saved } from '../support/source-checks.ts';
import { report } from './report.ts';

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

report('Reading files', [
  await probeRow('DSF', taggedDsf(), 6000),
  await probeRow('FLAC 16/44.1', taggedFlac({}), 6000),
  await probeRow('FLAC 24/192, with the look for DoP', taggedFlac(HIGH)),
]);
