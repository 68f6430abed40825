import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import iconv from 'iconv-lite';
import { parseFile } from 'music-metadata';
import { canEditTags, editTags } from '../../core/formats/edit/edit-tags.ts';
import { probe, readCover } from '../../core/formats/open.ts';
import { corpus, needsCorpus } from '../support/corpus.ts';
import { dffChunk, dffFile, dsfFile, id3Tag } from '../support/dsd-files.ts';
import { dstFile, dstFrames } from '../support/dst-encoder.ts';
import { randomBytes } from '../support/random.ts';
import { scratchFolder } from '../support/scratch.ts';
import { assertExact, assertSameBytes, playThrough, saved } from '../support/source-checks.ts';
import { packed } from '../support/wavpack-files.ts';

const dsd = randomBytes(2 * 4704 * 3);
const jpeg = (length, seed = 1) => ({
  mimeType: 'image/jpeg',
  bytes: Buffer.concat([Buffer.from([0xff, 0xd8, 0xff]), randomBytes(length, seed)]),
});
const tagsOf = async (path) => (await probe(path)).tags;
const oldTag = id3Tag({
  TIT2: 'Old',
  TPE1: 'Old Ensemble',
  TRCK: '3/12',
  TXXX: 'MOOD RING\0blue',
  XABC: 'opaque bytes',
});

function flacFile(...options) {
  const raw = saved('raw', randomBytes(40_000));
  const format = [
    '--force-raw-format',
    '--endian=little',
    '--sign=signed',
    '--channels=2',
    '--bps=16',
    '--sample-rate=44100',
  ];
  execFileSync('flac', ['-s', ...format, ...options, raw, '-o', `${raw}.flac`]);
  return `${raw}.flac`;
}

/** An ID3v2.2 or 2.3 tag of `[id, body]` frames. */
function olderId3(version, frames, unsynchronised = false) {
  const parts = frames.map(([id, content]) => {
    const size = Buffer.alloc(version === 2 ? 3 : 6);
    size.writeUIntBE(content.length, 0, id.length);
    return id + size.toString('latin1') + content;
  });
  const body = Buffer.from(unsynchronised ? parts.join('').replaceAll('\xff', '\xff\0') : parts.join(''), 'latin1');
  return Buffer.concat([
    Buffer.from([73, 68, 51, version, 0, unsynchronised ? 0x80 : 0, 0, 0, body.length >> 7, body.length & 127]),
    body,
  ]);
}

const OLD_FIELDS = ['TITLE=Old', 'Artist=Old Ensemble', 'TRACK=3/12', 'MOOD RING=blue'];
const FILES = {
  DSF: () => saved('dsf', dsfFile(dsd, { tag: oldTag })),
  DFF: () => saved('dff', dffFile(dsd, { after: [dffChunk('ID3 ', oldTag), dffChunk('MANF', 'odd')] })),
  FLAC: () => flacFile(...OLD_FIELDS.map((field) => `--tag=${field}`)),
  WavPack: () =>
    packed(
      'dsf',
      dsfFile(dsd),
      OLD_FIELDS.flatMap((field) => ['-w', field]),
    ),
  'WavPack tagged in its trailer': () => packed('dsf', dsfFile(dsd, { tag: oldTag })),
  'DSF with ID3v2.3': () => {
    const frames = Object.entries({
      TIT2: '\0Old',
      TPE1: '\0Old Ensemble',
      TRCK: '\x003/12',
      TXXX: '\0MOOD RING\0blue',
      PRIV: 'x\0\xff\xe0',
    });
    return saved('dsf', dsfFile(dsd, { tag: olderId3(3, frames, true) }));
  },
  'DSF with ID3v2.2': () => {
    const frames = Object.entries({ TT2: '\0Old', TP1: '\0Old Ensemble', TRK: '\x003/12', TXX: '\0MOOD RING\0blue' });
    return saved('dsf', dsfFile(dsd, { tag: olderId3(2, frames) }));
  },
};

const NEW_TAGS = {
  title: '新しい題 "<b>" 🎵',
  album: 'Ålbum = 1',
  albumArtist: 'Test Ensemble',
  composer: 'Anonymous',
  genre: 'Jazz',
  date: '1959-08-17',
  trackNumber: 4,
  discNumber: 1,
  discTotal: 2,
  work: 'Suite',
  movement: 'Air',
  movementNumber: 2,
  compilation: true,
  comment: 'Two\nlines',
  isrc: 'XXABC5900001',
  replayGain: { trackDb: -3.5 },
};

for (const [name, make] of Object.entries(FILES))
  test(`${name}: fields and cover are set and removed, and the rest stays`, async () => {
    const path = make();
    const { audio } = await playThrough(path);
    const untouched = { trackTotal: 12, other: { 'MOOD RING': 'blue' } };
    const cover = jpeg(70_000);
    await editTags(path, { tags: { ...NEW_TAGS, artist: null }, cover });
    assert.deepEqual(await tagsOf(path), { ...NEW_TAGS, ...untouched });

    const { common } = await parseFile(path);
    assert.deepEqual(
      [common.title, common.artist, common.albumartist, common.track.no],
      [NEW_TAGS.title, undefined, 'Test Ensemble', 4],
    );
    assertSameBytes(common.picture[0].data, cover.bytes);

    await editTags(path, { cover: jpeg(100, 2) });
    await editTags(path, { tags: { work: null, movement: null, movementNumber: null, date: '1960' } });
    assertSameBytes((await readCover(path)).bytes, jpeg(100, 2).bytes);
    await editTags(path, { cover: null });
    const { tags, hasCover, warnings } = await probe(path);
    assert.deepEqual(
      [tags.work, tags.date, tags.title, hasCover, warnings],
      [undefined, '1960', NEW_TAGS.title, false, []],
    );
    await assertExact(path, audio);
    if (name === 'FLAC') execFileSync('flac', ['-s', '-t', path]);
    if (name.startsWith('WavPack')) execFileSync('wvunpack', ['-q', '-v', path]);
  });

test('frames, chunks and blocks that Onebit does not know keep their bytes', async () => {
  const back = `--picture=4|image/jpeg||1x1x24|${saved('jpg', jpeg(50, 9).bytes)}`;
  const cases = [
    [FILES.DSF(), 'XABC\0\0\0\x0d\0\0\x03opaque bytes'],
    [FILES['DSF with ID3v2.3'](), 'PRIV\0\0\0\x04\0\0x\0\xff\xe0'],
    [FILES.DFF(), dffChunk('MANF', 'odd')],
    [
      flacFile(
        back,
        '--tag=PERFORMER=One',
        '--tag=PERFORMER=Two',
        `--picture=3|image/jpeg||1x1x24|${saved('jpg', 'front')}`,
      ),
      jpeg(50, 9).bytes,
      'PERFORMER=One',
      'PERFORMER=Two',
    ],
    [packed('dsf', dsfFile(dsd), ['--write-binary-tag', `Blob=@${saved('bin', 'binary item')}`]), 'binary item'],
  ];
  for (const [path, ...kept] of cases) {
    await editTags(path, { tags: { title: 'New' }, cover: jpeg(10) });
    for (const bytes of kept) assert.ok(fs.readFileSync(path).includes(bytes, 0, 'latin1'), `${path} lost ${bytes}`);
  }
});

test('a file with no tag gains one, and is as before once that is removed', async () => {
  for (const [extension, bytes] of Object.entries({
    dsf: dsfFile(dsd),
    dff: dffFile(dsd.subarray(1), { channels: 1 }),
  })) {
    const path = saved(extension, bytes);
    await editTags(path, { tags: { title: 'New' } });
    assert.equal((await tagsOf(path)).title, 'New');
    await editTags(path, { tags: { title: null } });
    assertSameBytes(fs.readFileSync(path), bytes);
  }
});

test("no stale title shows through a DFF's other tags, and its DST index follows the audio", async () => {
  const frames = dstFrames(dsd, { options: () => ({ uncoded: true }) });
  const masterInfo = dffChunk('DIIN', dffChunk('DITI', [0, 0, 0, 5], 'Stale'));
  const inProp = [dffChunk('ID3 ', id3Tag({ TIT2: 'Stale', TALB: 'Album' }))];
  const path = saved(
    'dff',
    dstFile(frames, { index: true, inProp, before: [masterInfo], after: [dffChunk('ID3 ', oldTag)] }),
  );
  await editTags(path, { tags: { title: null } });
  const { title, album } = await tagsOf(path);
  assert.deepEqual([title, album], [undefined, 'Album']);
  const bytes = fs.readFileSync(path);
  assert.ok(!bytes.includes('Stale'));
  assert.equal(Number(bytes.readBigUInt64BE(bytes.indexOf('DSTI') + 12)), bytes.indexOf('DSTF') + 12);
  await assertExact(path, dsd);
});

test('text in an old code page still reads the same after its neighbours are replaced', async () => {
  const text = (value) => `\0${iconv.encode(value, 'shift_jis').toString('latin1')}`;
  const frames = [
    ['TIT2', text('交響曲第九番ニ短調「合唱付き」より、よろこびのうた')],
    ['TALB', text('楽')],
  ];
  const path = saved('dsf', dsfFile(dsd, { tag: olderId3(3, frames) }));
  await editTags(path, { tags: { title: 'New' } });
  assert.deepEqual(await tagsOf(path), { title: 'New', album: '楽' });
});

test('links and the file mode are kept, and edits at the same time all land', async () => {
  const target = FILES.DSF();
  const link = join(scratchFolder(), 'link.dsf');
  fs.symlinkSync(target, link);
  fs.chmodSync(target, 0o640);
  await Promise.all([editTags(link, { tags: { title: 'New' } }), editTags(target, { tags: { album: 'Album' } })]);
  assert.ok(fs.lstatSync(link).isSymbolicLink());
  assert.equal(fs.statSync(target).mode & 0o777, 0o640);
  const { title, album } = await tagsOf(target);
  assert.deepEqual([title, album], ['New', 'Album']);
});

test('a refused edit names its cause and leaves the file alone', async () => {
  const readOnly = FILES.DSF();
  fs.chmodSync(readOnly, 0o444);
  const title = { tags: { title: 'New' } };
  const cases = [
    { path: readOnly, edit: title, message: /read-only/ },
    { path: saved('dff', dffFile(dsd).subarray(0, 5000)), edit: title, message: /cut off/ },
    { path: saved('dsf', 'not audio'), edit: title, message: /not audio/ },
    { path: FILES.DSF(), edit: { tags: { trackNumber: 1.5 } }, message: /whole number/ },
    { path: FILES.DSF(), edit: { cover: { mimeType: 'text/html', bytes: dsd } }, message: /not a picture/ },
    {
      path: FILES.FLAC(),
      edit: { cover: { mimeType: 'image/png', bytes: Buffer.alloc(17 << 20) } },
      message: /16 MiB/,
    },
    { path: FILES.FLAC(), edit: { tags: { other: { 'A=B': 'c' } } }, message: /left unchanged/ },
  ];
  for (const { path, edit, message } of cases) {
    const before = fs.readFileSync(path);
    await assert.rejects(editTags(path, edit), { name: 'OnebitError', message });
    assertSameBytes(fs.readFileSync(path), before);
  }
  assert.deepEqual(
    fs.readdirSync(join(readOnly, '..')).filter((name) => name.startsWith('.')),
    [],
  );
  assert.deepEqual(['a.DSF', 'a.wv', 'a.iso', 'a.mp3', '._a.flac'].map(canEditTags), [true, true, false, false, false]);
});

test('kill -9 in the middle of an edit leaves the old file or the new, and the next edit clears up', async () => {
  const long = Buffer.alloc(3 << 20, randomBytes(4099));
  const folder = scratchFolder();
  const path = join(folder, 'long.dff');
  const drafts = () => fs.readdirSync(folder).filter((name) => name !== 'long.dff');
  // A tag before the audio makes every edit move all of it.
  fs.writeFileSync(path, dffFile(long, { inProp: [dffChunk('ID3 ', id3Tag({ TIT2: 'x', TALB: 'x' }))] }));
  const script = `const { editTags } = await import(process.argv[1]);
    for (let text = 'xxx'; ; text += 'xx') await editTags(process.argv[2], { tags: { title: text, album: text } });`;
  const module = new URL('../../core/formats/edit/edit-tags.ts', import.meta.url).href;

  let killedMidWrite = 0;
  for (let events = 1; killedMidWrite < 3; events += 3) {
    const child = spawn(process.execPath, ['--input-type=module', '-e', script, module, path], { stdio: 'inherit' });
    let left = events;
    const watcher = fs.watch(
      folder,
      (_, name) => name?.includes(`-${child.pid}-`) && --left === 0 && child.kill('SIGKILL'),
    );
    const ending = await once(child, 'exit');
    watcher.close();
    assert.deepEqual(ending, [null, 'SIGKILL']);
    if (drafts().some((name) => name.includes(`-${child.pid}-`))) killedMidWrite++;
    const { title, album } = await tagsOf(path);
    assert.ok(/^x+$/.test(title) && album === title);
    assertSameBytes((await playThrough(path)).audio, long);
  }
  await editTags(path, { tags: { title: 'Done' } });
  assert.deepEqual(drafts(), []);
});

test('every editable corpus file takes an edit and keeps all else', needsCorpus, async () => {
  for (const { file } of corpus.filter((entry) => canEditTags(entry.file))) {
    const before = await probe(file).catch(() => undefined);
    if (!before || before.warnings.length > 0) continue;
    const path = saved(before.container, fs.readFileSync(file));
    await editTags(path, { tags: { title: 'Éditée' } });
    assert.deepEqual(await probe(path), { ...before, path, tags: { ...before.tags, title: 'Éditée' } }, file);
  }
});
