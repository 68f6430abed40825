import assert from 'node:assert/strict';
import { chmodSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { cancel, fractionOf, newProgress } from '../../core/library/shared-progress.ts';
import { dffFile } from '../support/dsd-files.ts';
import { colourOf, libraryRig, picture, selecting } from '../support/library-rig.ts';
import { encodeWithFlac, tones, wavFile } from '../support/pcm-files.ts';
import { randomBytes } from '../support/random.ts';
import { ffmpegSamples, ffprobe, needsReferenceTools } from '../support/reference-tools.ts';
import { packed } from '../support/wavpack-files.ts';

const everything = { kind: 'query', query: {} };

test(
  'tags and covers of many tracks are edited and undone, and the audio stays',
  needsReferenceTools,
  async (context) => {
    const rig = libraryRig(context);
    const at = (name) => join(rig.music, name);
    const wav = wavFile(tones(4410));
    rig.write('1.dsf', { title: 'First', artist: 'Old Band', genre: 'Folk' });
    writeFileSync(at('2.dff'), dffFile(randomBytes(9408)));
    renameSync(encodeWithFlac(wav), at('3.flac'));
    renameSync(packed('wav', wav), at('4.wv'));
    writeFileSync(at('5.wav'), wav);
    await rig.scan();
    await rig.api.library.rate({ selection: everything, rating: 2 });
    const before = await rig.tracks();
    const editable = before.slice(0, 4);
    const audio = () => editable.map(({ ref }) => ffmpegSamples(ref.path));
    const audioBefore = audio();
    assert.deepEqual(await rig.api.tags.read({ selection: everything }), {
      trackCount: 5,
      readOnlyCount: 1,
      libraryOnlyCount: 1,
      credits: {},
      mixedRoles: ['artist'],
      tags: {},
      mixed: ['title', 'artist', 'genre'],
    });

    const cover = async (colour) => ({ base64: (await picture(colour)).toString('base64') });
    const tags = { artist: 'Nouvel "Ensemble" 楽団', album: 'New', genre: '' };
    const first = await rig.api.tags.edit({ selection: everything, tags, cover: await cover('red') });
    assert.equal(first.changed, 5);
    assert.match(first.problems.join('\n'), /^\S+5\.wav: its cover cannot be changed/);
    assert.deepEqual((await rig.api.tags.read({ selection: selecting(...editable) })).tags, {
      artist: tags.artist,
      album: 'New',
    });
    assert.deepEqual(
      (await rig.tracks({ filter: { words: '楽団' } })).map(({ id, rating }) => [id, rating]),
      before.map(({ id }) => [id, 2]),
    );
    assert.match(JSON.stringify(ffprobe(at('3.flac'))), /楽団/);

    const albumColour = async () => colourOf(await rig.library.coverFile((await rig.album('New')).coverId, 64));
    const second = await rig.api.tags.edit({ selection: selecting(...editable), cover: await cover('blue') });
    assert.equal(await albumColour(), 'blue');
    assert.deepEqual(
      (await rig.api.tags.edits()).map(({ id }) => id),
      [second.editId, first.editId],
    );
    await rig.api.tags.undo({ editId: second.editId });
    assert.equal(await albumColour(), 'red');

    chmodSync(at('1.dsf'), 0o444);
    assert.equal((await rig.api.tags.undo({ editId: first.editId })).problems.length, 1);
    chmodSync(at('1.dsf'), 0o644);
    assert.deepEqual(await rig.api.tags.undo({ editId: first.editId }), { editId: null, changed: 1, problems: [] });
    const inAnyAlbum = (tracks) => tracks.map((track) => ({ ...track, albumId: 0 }));
    assert.deepEqual(inAnyAlbum(await rig.tracks()), inAnyAlbum(before));
    assert.deepEqual(audio(), audioBefore);
    assert.deepEqual(await rig.api.tags.edits(), []);
    await assert.rejects(rig.api.tags.edit({ selection: everything, cover: { path: at('5.wav') } }), /not a picture/);
  },
);

test('an edit that is cancelled finishes its file, leaves the others, and can be undone', async (context) => {
  const rig = libraryRig(context);
  for (const title of ['1', '2', '3', '4']) rig.write(`${title}.dsf`, { title, genre: 'Folk' });
  await rig.scan();
  const genres = async () => (await rig.tracks()).map(({ genre }) => genre);
  const progress = newProgress();
  const { store } = rig.library;
  const run = store.run.bind(store);
  context.mock.method(store, 'run', (sql, ...values) => {
    if (sql.startsWith('INSERT INTO editedFiles') && fractionOf(progress) > 0) cancel(progress);
    return run(sql, ...values);
  });
  const selection = selecting(...(await rig.tracks()));
  const { editId, changed, problems } = await rig.call('editTags', selection, { tags: { genre: 'Jazz' } }, progress);
  assert.deepEqual(
    [changed, problems, await genres()],
    [2, ['It was cancelled, with 2 tracks still to do'], ['Jazz', 'Jazz', 'Folk', 'Folk']],
  );
  await rig.api.tags.undo({ editId });
  assert.deepEqual(await genres(), ['Folk', 'Folk', 'Folk', 'Folk']);
});
