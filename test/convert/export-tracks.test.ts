import assert from 'node:assert/strict';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { joinSamples } from '../../core/audio.ts';
import { exportTracks } from '../../core/convert/export-tracks.ts';
import { safeFileName, trackFileName } from '../../core/convert/file-names.ts';
import { audioOf, converterIn } from '../support/converted.ts';
import { dsfFile, id3Tag } from '../support/dsd-files.ts';
import { dsdMusic } from '../support/dsd-music.ts';
import { scratchFolder } from '../support/scratch.ts';
import { assertSameBytes } from '../support/source-checks.ts';
import { channelOf, peakOf, toDb } from '../support/spectrum.ts';

const { save, convert } = converterIn(scratchFolder());
const music = dsdMusic(60_000);

function albumTrack(dsd, number) {
  return { path: save('dsf', dsfFile(dsd, { tag: id3Tag({ TIT2: `Part ${number}`, TALB: 'Album', TRCK: number }) })) };
}

const album = [0, 20_001, 40_003].map((start, index, starts) =>
  albumTrack(music.subarray(2 * start, 2 * (starts[index + 1] ?? Infinity)), index + 1),
);

function runExport(
  tracks,
  container,
  options,
  { folder = scratchFolder(), onProgress = () => {}, cancel = new AbortController() } = {},
) {
  return exportTracks({ tracks, folder, container, options }, onProgress, cancel.signal);
}

test('the tracks of an album, joined, equal the conversion of the uncut signal', async () => {
  const uncut = save('dsf', dsfFile(music));
  for (const { container, ...options } of [
    { container: 'flac', rate: 48000 },
    { container: 'wav', rate: 44100, bits: 16 },
    { container: 'dff', dsd: 128 },
    { container: 'dsf', gainDb: -3 },
    { container: 'flac', dop: true },
  ]) {
    const { state, fraction, written, failures, warnings } = await runExport(album, container, options);
    assert.deepEqual([state, fraction, failures, warnings], ['done', 1, [], []]);
    assert.deepEqual(
      written.map((path) => basename(path)),
      [1, 2, 3].map((number) => `0${number} Part ${number}.${container}`),
    );
    const parts = (await Promise.all(written.map(audioOf))).map(({ samples }) => samples);
    const whole = (await convert(uncut, container, options)).samples;
    assertSameBytes(joinSamples(parts), whole, JSON.stringify(options));
    for (const part of parts) assert.ok(Math.abs(part.length / whole.length - 1 / 3) < 0.001);
  }
});

test('an automatic gain is one gain for all the tracks', async () => {
  const quiet = (await convert(album[0].path, 'dsf', { gainDb: -12 })).path;
  const { written } = await runExport([{ path: quiet }, album[0]], 'wav', { gainDb: 'auto', rate: 44100 });
  const peaks = (await Promise.all(written.map(audioOf))).map(({ samples }) => toDb(peakOf(channelOf(samples, 1))));
  assert.ok(Math.abs(peaks[0] + 12.3) < 0.1 && Math.abs(peaks[1] + 0.3) < 0.02, String(peaks));
});

test('no file is overwritten, and a track that fails does not stop the rest', async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, '01 Part 1.wav'), 'mine');
  const tracks = [album[0], { path: join(folder, 'gone.dsf') }, album[2]];
  const { written, failures, warnings } = await runExport(tracks, 'wav', { gainDb: 24 }, { folder });
  assert.deepEqual(readdirSync(folder).sort(), ['01 Part 1 (2).wav', '01 Part 1.wav', '03 Part 3.wav']);
  assert.equal(readFileSync(join(folder, '01 Part 1.wav'), 'utf8'), 'mine');
  assert.equal(written.length, 2);
  assert.match(failures.join('\n'), /^[^\n]*gone\.dsf: no such file or folder$/);
  assert.match(warnings[1], /03 Part 3\.wav: \d+ samples were clipped/);
});

test('cancelling keeps the whole files and leaves no partial one', async () => {
  const [folder, cancel] = [scratchFolder(), new AbortController()];
  const long = { path: save('dsf', dsfFile(joinSamples(Array(200).fill(music)))) };
  const onProgress = ({ written }) => written.length > 0 && cancel.abort();
  const { state, written, failures } = await runExport(
    [album[0], long],
    'dsf',
    { dsd: 512 },
    { folder, onProgress, cancel },
  );
  assert.deepEqual([state, written.length, failures, readdirSync(folder)], ['cancelled', 1, [], ['01 Part 1.dsf']]);
});

test('file names come from tags, and are safe on every system', async () => {
  const nameOf = (tags, ref = {}) => trackFileName({ tags, ref: { path: '/music/original name.dsf', ...ref } });
  assert.equal(nameOf({ title: 'Suite: "Air" 1/2?', trackNumber: 3, discNumber: 2 }), "2-03 Suite - 'Air' 1-2");
  assert.equal(nameOf({ trackNumber: 3 }), 'original name');
  assert.equal(nameOf({}, { track: 4 }), '04 original name');
  assert.deepEqual(['../../up', '..', 'nul', 'COM1.txt'].map(safeFileName), ['up', 'Untitled', '_nul', '_COM1.txt']);
  const check = (text) => {
    const name = safeFileName(text);
    assert.doesNotMatch(name, /^$|^[. -]|[. ]$|[\p{Cc}/\\:*?"<>|]/u);
    assert.ok(Buffer.byteLength(name) <= 201 && name.isWellFormed());
  };
  await fc.assert(
    fc.property(fc.oneof(fc.string(), fc.string({ unit: 'binary', maxLength: 300, size: 'max' })), check),
    {
      seed: 1,
    },
  );
});
