import assert from 'node:assert/strict';
import { readFileSync, renameSync } from 'node:fs';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { parseFile } from 'music-metadata';
import { editTags, restoreTags, snapshotTags } from '../../core/formats/edit/edit-tags.ts';
import { probe } from '../../core/formats/open.ts';
import { DETAIL_NAMES } from '../../core/formats/tags/detail-fields.ts';
import { detailsOf } from '../../core/formats/tags/details.ts';
import { ROLE_NAMES } from '../../core/formats/tags/roles.ts';
import { corpus, needsCorpus } from '../support/corpus.ts';
import { dffChunk, dffFile, dsfFile } from '../support/dsd-files.ts';
import { dstFile, dstFrames } from '../support/dst-encoder.ts';
import { encodeWithFlac, tones, wavFile } from '../support/pcm-files.ts';
import { randomBytes } from '../support/random.ts';
import { assertSameBytes, saved } from '../support/source-checks.ts';
import { id3Frames, latin1 } from '../support/tag-bytes.ts';
import { packed } from '../support/wavpack-files.ts';

const dsd = randomBytes(2 * 4704);
const jpeg = (seed) => latin1('\xff\xd8\xff', randomBytes(3000, seed));
const newCover = { mimeType: 'image/jpeg', bytes: jpeg(9) };
const frames = [
  ['TPE1', '\0Ada\0Bo'],
  ['TRCK', '\0A1'],
  ['APIC', latin1('\0image/jpeg\0\x03First\0', jpeg(1))],
  ['APIC', latin1('\0image/jpeg\0\x03Second\0', jpeg(2))],
  ['POPM', 'MusicBee\0\xba'],
  ['PRIV', 'opaque'],
];
const oldTag = id3Frames(3, frames, { padding: 77 });
const uncoded = dstFrames(dsd, { options: () => ({ uncoded: true }) });
const pictures = [1, 2].map((seed) => `--picture=3|image/jpeg|Number ${seed}|1x1x24|${saved('jpg', jpeg(seed))}`);
const FILES = [
  ['dsf', dsfFile(dsd, { tag: oldTag })],
  ['dsf', dsfFile(dsd, { tag: id3Frames(4, frames) })],
  [
    'dsf',
    dsfFile(dsd, {
      tag: id3Frames(2, [
        ['TT2', '\0Old'],
        ['POP', 'MusicBee\0\xba'],
      ]),
    }),
  ],
  ['dff', dffFile(dsd, { after: [dffChunk('ID3 ', oldTag), dffChunk('MANF', 'odd')] })],
  ['dff', dstFile(uncoded, { index: true, inProp: [dffChunk('ID3 ', oldTag)] })],
  [
    'flac',
    readFileSync(encodeWithFlac(wavFile(tones(3000)), '-TARTIST=Ada', '-Tartist=Bo', '-TRATING=70', ...pictures)),
  ],
  ['wv', readFileSync(packed('dsf', dsfFile(dsd, { tag: oldTag })))],
];

test('a snapshot gives the old file back byte for byte, after two edits and a move', async () => {
  for (const [extension, bytes] of [...FILES, ['dsf', dsfFile(dsd)]]) {
    const [path, moved] = [saved(extension, bytes), saved(extension, '')];
    const snapshot = await snapshotTags(path);
    await editTags(path, { tags: { artist: 'Trio '.repeat(50), trackNumber: 7 }, cover: newCover });
    await editTags(path, { cover: null });
    assert.ok(!readFileSync(path).equals(bytes));
    renameSync(path, moved);
    await restoreTags(moved, snapshot);
    assertSameBytes(readFileSync(moved), bytes, extension);
  }
});

test('the cover is a part of its own', async () => {
  assertSameBytes((await snapshotTags(saved(...FILES[0])))[1], jpeg(1));
});

test('a snapshot of other audio, or a damaged one, leaves the file alone', async () => {
  const snapshot = await snapshotTags(saved(...FILES[0]));
  const bytes = dsfFile(randomBytes(dsd.length, 5), { tag: oldTag });
  const other = saved('dsf', bytes);
  await assert.rejects(restoreTags(other, snapshot), /holds other audio/);
  await assert.rejects(restoreTags(other, [snapshot[0].subarray(0, 99)]), /old tags is damaged/);
  assertSameBytes(readFileSync(other), bytes);
  await assert.rejects(restoreTags(saved(...FILES[0]), snapshot.slice(0, 1)), /old tags is damaged/);
});

test('every editable corpus file comes back byte for byte', needsCorpus, async () => {
  let restored = 0;
  for (const { file, container } of corpus.filter((entry) => ['dsf', 'dff', 'flac', 'wv'].includes(entry.container))) {
    const bytes = readFileSync(file);
    const path = bytes.length < 1 << 20 && saved(container, bytes);
    const snapshot = path && (await snapshotTags(path).catch(() => undefined));
    if (!snapshot) continue;
    await editTags(path, { tags: { title: 'New' }, credits: { conductor: [{ name: 'Cy' }] }, cover: newCover });
    await restoreTags(path, snapshot);
    assertSameBytes(readFileSync(path), bytes, file);
    restored++;
  }
  assert.ok(restored > 20, `${restored} files`);
});

test('any people and facts read back from each kind of tag, and the rating stays', () => {
  const name = fc.constantFrom('Ada Reed', 'Dvořák', '室内楽団', 'Either/Or', 'Lund, Bo', 'A=B');
  const peopleIn = (role) =>
    fc.uniqueArray(name, { maxLength: 3 }).map((names) =>
      names.map((one, index) => ({
        name: one,
        ...(role === 'soloist' && index > 0 && { instrument: 'viola da gamba' }),
      })),
    );
  const some = (keys, valueOf) =>
    fc.record(Object.fromEntries(keys.map((key) => [key, valueOf(key)])), { requiredKeys: [] });
  const edit = fc.record({ credits: some(ROLE_NAMES, peopleIn), details: some(DETAIL_NAMES, () => fc.option(name)) });
  const property = fc.asyncProperty(fc.constantFrom(...FILES), fc.tuple(edit, edit), async (file, edits) => {
    const path = saved(...file);
    for (const { credits, details } of edits) {
      const before = detailsOf((await probe(path)).tags);
      await editTags(path, { credits, details });
      const after = detailsOf((await probe(path)).tags);
      const inRole = (all, role) =>
        all.credits.filter((credit) => credit.role === role).map(({ role: _role, ...person }) => person);
      for (const role of ROLE_NAMES) assert.deepEqual(inRole(after, role), credits[role] ?? inRole(before, role));
      for (const key of DETAIL_NAMES)
        assert.equal(after[key], key in details ? (details[key] ?? undefined) : before[key]);
      assert.equal(after.rating, 3.5);
    }
  });
  return fc.assert(property, { seed: 1, numRuns: 35 });
});

test('another reader finds edited people and ids where it expects them', async () => {
  for (const file of [FILES[1], FILES[5]]) {
    const path = saved(...file);
    const credits = {
      conductor: [{ name: 'Cy' }],
      producer: [{ name: 'Di' }],
      composer: [{ name: 'Ed' }, { name: 'Flo' }],
    };
    await editTags(path, { credits, details: { label: 'Hill', albumId: 'a1', recordingId: 'r1' } });
    const { common, native } = await parseFile(path);
    common.producer ??= native['ID3v2.4'].find(({ id }) => id === 'TIPL').value.producer;
    assert.deepEqual(
      [
        common.conductor,
        common.producer,
        common.composer,
        common.label,
        common.musicbrainz_albumid,
        common.musicbrainz_recordingid,
      ],
      [['Cy'], ['Di'], ['Ed', 'Flo'], ['Hill'], 'a1', 'r1'],
    );
  }
});
