import assert from 'node:assert/strict';
import { test } from 'node:test';
import { deflateSync } from 'node:zlib';
import * as fc from 'fast-check';
import iconv from 'iconv-lite';
import { openByteFile } from '../../core/formats/byte-file.ts';
import { probe, readCover } from '../../core/formats/open.ts';
import { parseApe } from '../../core/formats/tags/ape.ts';
import { parseId3, readId3At } from '../../core/formats/tags/id3.ts';
import { readOuterTags } from '../../core/formats/tags/outer-tags.ts';
import { parseVorbisComment } from '../../core/formats/tags/vorbis.ts';
import { dsfFile } from '../support/dsd-files.ts';
import { uint32 } from '../support/pcm-files.ts';
import { randomBytes } from '../support/random.ts';
import { assertSameBytes, saved } from '../support/source-checks.ts';

const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part, 'latin1')));
const syncsafe = (size) => [21, 14, 7, 0].map((shift) => (size >> shift) & 127);
const unsynchronise = (plain) => Buffer.from([...plain].flatMap((byte) => (byte === 255 ? [255, 0] : [byte])));
const jpeg = (length) => bytes('\xff\xd8\xff\0', randomBytes(length));
const utf16 = (text) => bytes('\x01', iconv.encode(text, 'utf16le', { addBOM: true }));

function frame(version, id, content, flags = 0) {
  const body = bytes(content);
  if (version === 2) return bytes(id, uint32(body.length, 'BE').subarray(1), body);
  return bytes(id, version === 4 ? syncsafe(body.length) : uint32(body.length, 'BE'), [0, flags], body);
}

function tag(version, body, flags = 0) {
  return bytes('ID3', [version, 0, flags], syncsafe(body.length), body);
}

function id3(version, frames) {
  return tag(version, bytes(...frames.map(([id, content]) => frame(version, id, content))));
}

function vorbis(...comments) {
  const entries = comments.map((comment) => Buffer.from(comment)).flatMap((entry) => [uint32(entry.length), entry]);
  return bytes(uint32(4), 'test', uint32(comments.length), ...entries);
}

function ape(...items) {
  const body = bytes(
    ...items.flatMap(([key, value, flags = 0]) => [uint32(value.length), uint32(flags), `${key}\0`, value]),
  );
  return bytes(body, 'APETAGEX', uint32(2000), uint32(body.length + 32), uint32(items.length), Buffer.alloc(12));
}

async function withFile(content, read) {
  const file = await openByteFile(saved('bin', content));
  return read(file).finally(() => file.close());
}

test('ID3v2.2', () => {
  const frames = [
    ['TT2', utf16('序曲')],
    ['TCO', '\0(32)'],
    ['TRK', '\x003/12'],
    ['COM', '\0eng\0Live'],
    ['PIC', bytes('\0JPG\x03\0', jpeg(9))],
  ];
  assert.deepEqual(parseId3(id3(2, frames), { withCover: true }), {
    tags: { title: '序曲', genre: 'Classical', trackNumber: 3, trackTotal: 12, comment: 'Live' },
    hasCover: true,
    cover: { mimeType: 'image/jpeg', bytes: jpeg(9) },
  });
});

test('ID3v2.3, with classical tags and ReplayGain', () => {
  const frames = [
    ['TYER', '\x001959'],
    ['TDAT', '\x001708'],
    ['TIT1', '\0Symphony No. 5'],
    ['MVNM', '\0Andante'],
    ['MVIN', '\x002/4'],
    ['TPE1', '\0Either/Or Ensemble'],
    ['TPE3', '\0Conductor'],
    ['TCMP', '\x001'],
    ['TXXX', '\0replaygain_track_gain\0-6,5 dB'],
    ['TXXX', bytes(utf16('REPLAYGAIN_ALBUM_PEAK\0'), utf16('0.98').subarray(1))],
    ['COMM', '\0engiTunNORM\0 0000'],
  ];
  assert.deepEqual(parseId3(id3(3, frames)).tags, {
    date: '1959-08-17',
    work: 'Symphony No. 5',
    movement: 'Andante',
    movementNumber: 2,
    artist: 'Either/Or Ensemble',
    compilation: true,
    replayGain: { trackDb: -6.5, albumPeak: 0.98 },
    other: { CONDUCTOR: 'Conductor', ITUNNORM: '0000' },
  });
});

test('ID3v2.4, with several values and each encoding', () => {
  const frames = [
    ['TPE1', '\x03Choir\0Orchestra\0Choir\0'],
    ['TALB', bytes('\x02', iconv.encode('Ночь', 'utf16be'))],
    ['TCON', '\x008\0Bop'],
  ];
  assert.deepEqual(parseId3(id3(4, frames)).tags, {
    artist: 'Choir; Orchestra',
    album: 'Ночь',
    genre: 'Jazz; Bop',
    several: { ARTIST: ['Choir', 'Orchestra'], GENRE: ['Jazz', 'Bop'] },
  });
});

test('unsynchronisation, compression, an extended header, and 2.4 with the sizes of 2.3', () => {
  const title = 'ÿ'.padEnd(200, 'x');
  const text = utf16(title);
  const variants = [
    tag(3, unsynchronise(frame(3, 'TIT2', text)), 0x80),
    tag(4, frame(4, 'TIT2', bytes(syncsafe(text.length), unsynchronise(text)), 0x03)),
    tag(3, frame(3, 'TIT2', bytes(uint32(text.length, 'BE'), deflateSync(text)), 0x80)),
    tag(3, bytes(uint32(6, 'BE'), Buffer.alloc(6), frame(3, 'TIT2', text)), 0x40),
    tag(4, bytes(syncsafe(6), [1, 0], frame(4, 'TIT2', text)), 0x40),
    tag(4, bytes(frame(3, 'TIT2', bytes('\0', title)), Buffer.alloc(20))),
    tag(4, bytes(frame(3, 'PRIV', 'x'.repeat(300)), frame(3, 'TIT2', text))),
  ];
  for (const variant of variants) assert.deepEqual(parseId3(variant).tags, { title });
});

test('a tag cut short keeps its text, and offers no broken cover', () => {
  const whole = id3(3, [
    ['TIT2', '\0Title'],
    ['TALB', '\0Album'],
    ['APIC', bytes('\0image/jpeg\0\x03\0', jpeg(99))],
  ]);
  assert.deepEqual(parseId3(whole.subarray(0, -9)), { tags: { title: 'Title', album: 'Album' }, hasCover: false });
  assert.deepEqual(parseId3(whole.subarray(0, 40)).tags, { title: 'Title', album: 'Alb' });
});

test('titles labelled Latin-1 that hold Shift-JIS, GBK, Big5, Windows-1251, UTF-8 or true Latin-1', async () => {
  const cases = {
    shift_jis: ['春の海', '箏合奏団'],
    gbk: ['二泉映月', '民族乐团'],
    big5: ['望春風', '國樂團'],
    'windows-1251': ['Я', 'Камерный хор'],
    utf8: ['Élégie', '室内楽団'],
    latin1: ['Été à Genève', 'Münchner Bläser'],
  };
  for (const [encoding, [title, artist]] of Object.entries(cases)) {
    const labelled = (text) => bytes('\0', iconv.encode(text, encoding));
    const file = dsfFile(randomBytes(64), {
      tag: id3(3, [
        ['TIT2', labelled(title)],
        ['TPE1', labelled(artist)],
      ]),
    });
    assert.deepEqual((await probe(saved('dsf', file))).tags, { title, artist });
  }
});

test('the front cover is chosen, and is read only when asked for', async () => {
  const front = jpeg(6_000_000);
  const picture = (type, image) => ['APIC', bytes('\x01image/png\0', [type], utf16('Ā\0').subarray(1), image)];
  const content = id3(3, [picture(4, jpeg(9)), picture(3, front), ['TIT2', '\0After']]);
  let bytesRead = 0;
  const counting = (file) => ({ ...file, read: (at, length) => ((bytesRead += length), file.read(at, length)) });
  assert.deepEqual(await withFile(content, (file) => readId3At(counting(file), 0)), {
    tags: { title: 'After' },
    hasCover: true,
  });
  assert.ok(bytesRead < 10_000);
  const { cover } = await withFile(content, (file) => readId3At(file, 0, { withCover: true }));
  assert.equal(cover.mimeType, 'image/jpeg');
  assertSameBytes(cover.bytes, front);
});

test('a cover past the limit is refused, and the file still opens', async () => {
  const path = saved(
    'dsf',
    dsfFile(randomBytes(64), { tag: id3(3, [['APIC', bytes('\0\0\x03\0', Buffer.alloc(33 << 20, 1))]]) }),
  );
  assert.equal((await probe(path)).format.kind, 'dsd');
  await assert.rejects(readCover(path), { code: 'limit', message: /cover is larger than the limit of 32 MiB/ });
});

test('Vorbis comments', () => {
  const comments = [
    'title=a=b',
    'Artist=Choir',
    'ARTIST=Orchestra',
    'ALBUM ARTIST=Both',
    'TOTALTRACKS=9',
    'TRACKNUMBER=A1',
    'no value',
  ];
  assert.deepEqual(parseVorbisComment(vorbis(...comments, 'WORK=Suite', 'MOVEMENT=Gigue', 'constructor=x')).tags, {
    title: 'a=b',
    artist: 'Choir; Orchestra',
    albumArtist: 'Both',
    trackTotal: 9,
    work: 'Suite',
    movement: 'Gigue',
    other: { TRACKNUMBER: 'A1', CONSTRUCTOR: 'x' },
    several: { ARTIST: ['Choir', 'Orchestra'] },
  });
});

test('an APE tag, with an ID3v1 tag after it that fills its gaps', async () => {
  const items = ape(
    ['Title', Buffer.from('Élégie')],
    ['Artist', 'Choir\0Orchestra'],
    ['Track', '2/7'],
    ['Cover Art (Front)', bytes('a.jpg\0', jpeg(9)), 2],
  );
  const v1 = bytes(
    'TAG',
    ...['Other', '', 'Größe'].map((text) => text.padEnd(30, '\0')),
    '1971',
    Buffer.alloc(29),
    [5, 8],
  );
  assert.deepEqual(await withFile(bytes('audio', items, v1), (file) => readOuterTags(file, { withCover: true })), {
    tags: {
      title: 'Élégie',
      artist: 'Choir; Orchestra',
      several: { ARTIST: ['Choir', 'Orchestra'] },
      album: 'Größe',
      date: '1971',
      genre: 'Jazz',
      trackNumber: 2,
      trackTotal: 7,
    },
    hasCover: true,
    cover: { mimeType: 'image/jpeg', bytes: jpeg(9) },
  });
});

test('no cut or changed byte makes a tag parser throw', () => {
  const frames = [
    ['TIT2', utf16('x')],
    ['TXXX', '\0a\0b'],
    ['COMM', '\0eng\0c'],
    ['APIC', '\0a\0\x03\0b'],
  ];
  const samples = [
    [parseId3, id3(3, frames)],
    [parseId3, id3(4, frames)],
    [
      parseId3,
      id3(2, [
        ['TT2', '\0a'],
        ['PIC', '\0JPG\x03\0b'],
      ]),
    ],
    [parseApe, ape(['Title', 'a'], ['Cover Art (Front)', 'a\0b', 2])],
    [parseVorbisComment, vorbis('A=b', `METADATA_BLOCK_PICTURE=${Buffer.alloc(33).toString('base64')}`)],
  ];
  const changes = fc.array(fc.tuple(fc.nat(90), fc.nat(255)), { maxLength: 4 });
  const property = fc.property(fc.constantFrom(...samples), changes, fc.nat(150), ([parse, sample], edits, length) => {
    const damaged = Buffer.from(sample.subarray(0, length));
    for (const [at, value] of edits) damaged[at] = value;
    assert.deepEqual(parse(damaged, { withCover: true }).tags, parse(damaged).tags);
  });
  return fc.assert(property, { seed: 4, numRuns: 3000 });
});
