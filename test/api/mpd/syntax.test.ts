import assert from 'node:assert/strict';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { splitWords } from '../../../core/api/mpd/arguments.ts';
import { filterOf } from '../../../core/api/mpd/filter-syntax.ts';
import { linesOf } from '../../../core/api/mpd/line-reader.ts';
import { Refusal } from '../../../core/api/mpd/refusal.ts';
import { decibelsOf, sliderOf } from '../../../core/api/volume-scale.ts';
import { songNamer } from '../../../core/library/mpd/uris.ts';
import { quoted } from '../../support/mpd-client.ts';

const SEEDED = { seed: 1, numRuns: 500 };
const pieces = (...parts) => fc.string({ unit: fc.constantFrom(...parts) });
const awkward = fc.oneof(fc.string({ unit: 'grapheme' }), pieces('"', "'", '\\', ' ', '\t', '(', ')', 'a', ' AND '));

test('any text comes through both layers of quoting', () => {
  const holds = (value) => {
    const [, word] = splitWords(`find ${quoted(`(Title == ${quoted(value)})`)}`);
    assert.deepEqual(filterOf([word], { isSearch: false }).filters, [
      { kind: 'equals', field: 'Title', value, foldCase: false },
    ]);
  };
  fc.assert(fc.property(awkward, holds), SEEDED);
});

test('any line is understood or refused, and nothing else', () => {
  const holds = (text) => {
    try {
      filterOf(splitWords(`"(${text}`), { isSearch: true });
    } catch (error) {
      assert.ok(error instanceof Refusal, String(error));
    }
  };
  const parts = ['(', ')', '"', "'a'", '\\', ' ', '!', '==', 'AND', 'artist', 'base', 'modified-since', '__proto__'];
  fc.assert(fc.property(pieces(...parts), holds), SEEDED);
});

test('lines are the same wherever the bytes are cut, with either line ending', async () => {
  const bytes = Buffer.from('find title "月光"\r\nping\nunfinished');
  for (let cut = 1; cut < bytes.length; cut++) {
    const lines = await Array.fromAsync(linesOf(Readable.from([bytes.subarray(0, cut), bytes.subarray(cut)])));
    assert.deepEqual(lines, ['find title "月光"', 'ping']);
  }
});

test('each of the hundred volumes reads back as it was set', () => {
  for (let volume = 0; volume <= 100; volume++)
    assert.equal(Math.round(100 * sliderOf(decibelsOf(volume / 100))), volume);
});

test('of several music folders each is a directory, even where two share a name', () => {
  const name = songNamer([join('/b', 'Music'), join('/a', 'Music'), join('/a', 'Music 2')]);
  assert.equal(name({ path: join('/b', 'Music', 'x', 'y.dsf') }), 'Music (2)/x/y.dsf');
  assert.equal(name({ path: join('/a', 'Music 2', 'y.cue'), track: 3 }), 'Music 2/y.cue/track0003');
  assert.equal(
    name({ path: join('/a', 'Music', 'y.iso'), track: 1, area: 'multichannel' }),
    'Music/y.iso (multichannel)/track0001',
  );
});
