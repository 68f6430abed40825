import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { test } from 'node:test';
import { probe, readCover } from '../../core/formats/open.ts';
import { corpus, needsCorpus } from '../support/corpus.ts';
import { assertExact, playThrough } from '../support/source-checks.ts';
import { unpacked } from '../support/wavpack-files.ts';

for (const entry of corpus.filter(({ container }) => ['dsf', 'dff', 'wv'].includes(container)))
  test(`${entry.path} agrees with the manifest`, needsCorpus, async () => {
    const { format, seconds, tags, hasCover, warnings } = await probe(entry.file);
    assert.deepEqual([format.rate, format.channels, warnings], [entry.sampleRate, entry.channels, []]);
    assert.ok(Math.abs(seconds - entry.seconds) < 1e-4);
    for (const [name, value] of Object.entries(entry.tags)) assert.equal(tags[name], value);
    if (entry.hasCover) assert.ok(hasCover && (await readCover(entry.file)).bytes.length > 0);
    const { audio } = await playThrough(entry.file);
    if (entry.dsdSha256) assert.equal(createHash('sha256').update(audio).digest('hex'), entry.dsdSha256);
    await assertExact(entry.file, entry.codec === 'wavpack' ? unpacked(entry.file, format) : audio);
  });
