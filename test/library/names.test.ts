import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { albumInPath, placeOf, splitDisc, trackInName } from '../../core/library/model/path-names.ts';
import { matchesSearch, sortKey } from '../../core/library/model/text.ts';
import { workOf } from '../../core/library/model/works.ts';
import { chooseCover } from '../../core/library/scan/pictures.ts';

test('folders for discs and formats lead to their album', () => {
  const cases = {
    'A/CD2': ['A', 2],
    'A/Disc 03 - Live': ['A', 3],
    'A/disk_two': ['A', 2],
    'A/Side B': ['A', 2],
    'A/DSD128/CD 1': ['A', 1],
    'A/Stereo': ['A', undefined],
    'A (Disc 2 of 3)': ['A', 2],
    'Alb/Alb CD2': ['Alb', 2],
    Discovery: ['Discovery', undefined],
    'Disco 2000': ['Disco 2000', undefined],
    'ABCD 2': ['ABCD 2', undefined],
    'Dark Side A Story': ['Dark Side A Story', undefined],
  };
  for (const [folder, [home, disc]] of Object.entries(cases)) {
    const place = placeOf(`/m/${folder}`);
    assert.deepEqual([place.home, place.disc], [`/m/${home}`, disc], folder);
  }
  assert.deepEqual(splitDisc('Title (Live) [SACD Stereo], Disc 2'), { title: 'Title (Live)', disc: 2 });
});

test('names are read from paths', () => {
  assert.deepEqual(albumInPath('/m/Band - Album (1984)', '/m'), { artist: 'Band', album: 'Album', year: 1984 });
  assert.deepEqual(albumInPath('/m/1984', '/m'), { artist: undefined, album: '1984', year: undefined });
  assert.deepEqual(trackInName('2-03 Title'), { disc: 2, number: 3, title: 'Title' });
  assert.deepEqual(trackInName('1979'), { number: undefined, title: '1979' });
  assert.equal(trackInName('5.1 test').title, '5.1 test');
  assert.equal(trackInName('Track 12').number, 12);
});

test('works come from tags, or from titles where there is a composer', () => {
  const composer = 'Composer Alpha';
  const cases = [
    [{ composer }, 'Suite No. 1 - II. Air: Lento', 'Suite No. 1', 'II. Air: Lento'],
    [{ composer }, 'Alpha: Suite No. 1: Prelude', 'Suite No. 1', 'Prelude'],
    [{ composer }, 'Alpha: Nocturne', null, null],
    [{}, 'Part: I. Thing', null, null],
    [{ work: 'Suite' }, 'Suite: Gigue', 'Suite', 'Gigue'],
    [{ work: 'Suite', movement: 'Air' }, 'Anything', 'Suite', 'Air'],
  ];
  for (const [tags, title, work, movement] of cases) assert.deepEqual(workOf(tags, title), { work, movement }, title);
});

test('the front cover is chosen', () => {
  assert.equal(chooseCover(['a.jpg', 'back cover.jpg', 'Folder.jpg', 'Cover.PNG']), 'Cover.PNG');
  assert.equal(chooseCover(['back.jpg', 'cd1.jpg', 'scan.jpg']), 'scan.jpg');
  assert.equal(chooseCover(['back.jpg']), undefined);
});

test('numbers sort by value', () => {
  const number = fc.nat(99_999_999);
  return fc.assert(
    fc.property(number, number, (a, b) => a < b === sortKey(`The No. ${a}`) < sortKey(`no. 0${b}`)),
    { seed: 1 },
  );
});

test('any text finds itself, and any name can be taken apart', () => {
  return fc.assert(
    fc.property(fc.string({ unit: 'grapheme' }), (text) => {
      assert.ok(matchesSearch(text, text));
      assert.ok(text === '' || (splitDisc(text).title && trackInName(text).title));
    }),
    { seed: 1, numRuns: 1000 },
  );
});
