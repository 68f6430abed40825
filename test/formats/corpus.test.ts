import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { test } from 'node:test';
import { readSheet } from '../../core/formats/cue/index.ts';
import { expandPaths } from '../../core/formats/expand.ts';
import { probe, readCover } from '../../core/formats/open.ts';
import { corpus, needsCorpus } from '../support/corpus.ts';
import { dffFile } from '../support/dsd-files.ts';
import { assertNearFfmpeg, ffmpegDecode } from '../support/pcm-files.ts';
import { runTool } from '../support/reference-tools.ts';
import { assertExact, assertSameBytes, playThrough, saved } from '../support/source-checks.ts';

const LOSSY = new Set(['mp3', 'vorbis', 'opus', 'aac']);

/** ffmpeg 5.1 plays the padding that an iTunSMPB tag marks. These are the sample counts that the tags state. */
const ITUNES_FRAMES = { 'fate-suite/gapless-itunes.mp3': 418_950, 'mediafile/full.m4a': 44_100 };

/** The manifest follows ffmpeg, which does not show covers in APE tags or in a DSF's or DFF's stored ID3 tag. */
const mayHideCover = (entry) => ['ape', 'wv', 'dff'].includes(entry.container);

function codecOf({ codec }) {
  if (codec === 'pcm_alaw') return 'alaw';
  return /^(dsd|pcm)_/.test(codec) ? codec.slice(0, 3) : codec;
}

function secondsOf(entry) {
  if (entry.path in ITUNES_FRAMES) return ITUNES_FRAMES[entry.path] / entry.sampleRate;
  return LOSSY.has(entry.codec) ? entry.ffmpegDecodedSeconds : entry.seconds;
}

async function checkFacts(entry) {
  const { container, codec, format, seconds, tags, hasCover } = await probe(entry.file);
  assert.deepEqual(
    [container, codec, format.rate, format.channels],
    [entry.container, codecOf(entry), entry.sampleRate, entry.channels],
  );
  if (format.kind === 'pcm' && codec !== 'alaw' && entry.bitsPerSample) assert.equal(format.bits, entry.bitsPerSample);
  assert.ok(Math.abs(seconds - secondsOf(entry)) < 0.0001, `${seconds} s`);
  // ffmpeg ends a text that is cut short one character early.
  const isCutShort = entry.notes.includes('tag cut short');
  for (const [name, value] of Object.entries(entry.tags))
    assert.equal(isCutShort ? tags[name].slice(0, String(value).length) : tags[name], value);
  if (entry.hasCover || !mayHideCover(entry)) assert.equal(hasCover, entry.hasCover);
  const cover = await readCover(entry.file);
  assert.equal(cover !== undefined, hasCover);
  if (entry.hasCover)
    assert.ok(
      runTool('ffmpeg', '-v', 'quiet', '-i', entry.file, '-map', '0:v', '-c', 'copy', '-f', 'image2pipe', '-').includes(
        cover.bytes,
      ),
    );
  return format;
}

async function checkDsd(entry) {
  const { audio } = await playThrough(entry.file);
  if (entry.dsdSha256) assert.equal(createHash('sha256').update(audio).digest('hex'), entry.dsdSha256);
  else if (entry.seconds === 0) assert.equal(audio.length, 0);
  else if (entry.codec === 'dst')
    assertSameBytes(ffmpegDecode(saved('dff', dffFile(audio)), Float64Array), ffmpegDecode(entry.file, Float64Array));
  else assertSameBytes(audio, Buffer.alloc((entry.seconds * entry.sampleRate * entry.channels) / 8));
  await assertExact(entry.file, audio);
}

function referenceOf(entry, format) {
  const Kind = format.kind === 'pcm' ? Int32Array : Float64Array;
  if (entry.container !== 'wv') return ffmpegDecode(entry.file, Kind);
  return ffmpegDecode(saved('wav', runTool('wvunpack', '-q', '--wav', entry.file, '-o', '-')), Kind);
}

async function checkAudio(entry) {
  const format = await checkFacts(entry);
  if (format.kind === 'dsd') await checkDsd(entry);
  else if (entry.notes.includes('Invalid PCM packet')) {
    const { audio, warnings } = await playThrough(entry.file);
    assertSameBytes(audio, referenceOf(entry, format));
    assert.match(warnings.join(), /cut off/);
  } else if (!LOSSY.has(entry.codec)) await assertExact(entry.file, referenceOf(entry, format));
  else {
    const ffmpegExtra = entry.path === 'fate-suite/gapless-itunes.mp3' ? 528 + 529 : 0;
    const frames = await assertNearFfmpeg(entry.file, {
      ffmpegExtra,
      decoder: entry.codec === 'opus' ? ['-c:a', 'libopus', '-request_sample_fmt', 'flt'] : [],
    });
    assert.ok(Math.abs(frames / format.rate - secondsOf(entry)) < 0.0001, `${frames} frames`);
  }
}

async function checkSheet(entry) {
  const { tags, tracks, files } = await readSheet(entry.file);
  for (const [name, value] of Object.entries(entry.tags)) assert.equal(tags[name], value);
  const [, trackCount, fileCount] = /(\d+) tracks, (\d+) FILE/.exec(entry.notes);
  assert.deepEqual([tracks.length, files.length], [Number(trackCount), Number(fileCount)]);
  await assert.rejects(probe(entry.file), {
    code: 'missing',
    message: `${entry.file}: its audio file "${files[0]}" is missing`,
  });
}

async function checkPlaylist(entry) {
  const { tracks, problems } = await expandPaths([entry.file]);
  assert.deepEqual(tracks, []);
  assert.ok(problems.length > 0);
  for (const problem of problems) assert.match(problem, /^[^\0\ufeff\ufffd\r]+ is (missing|a network address.*)$/);
}

const CHECKS = {
  cue: checkSheet,
  m3u: checkPlaylist,
  pls: checkPlaylist,
  raw: (entry) => assert.rejects(probe(entry.file), /: it is not audio in a format that Onebit knows$/),
};

test('every file of the corpus', needsCorpus, async (t) => {
  assert.ok(corpus.length > 0);
  for (const entry of corpus) await t.test(entry.path, () => (CHECKS[entry.container] ?? checkAudio)(entry));
});
