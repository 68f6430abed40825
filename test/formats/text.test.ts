import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as fc from 'fast-check';
import iconv from 'iconv-lite';
import { decodeFields, decodeLabelledLatin1, decodeText } from '../../core/formats/text.ts';

const TITLES = {
  'windows-1252':
    'Café|Été|ÉTÉ|À|Où|Ça|Déjà vu|Größe|Füße|Über|äöü|Mañana|¿Qué?|¡Olé!|São João|CORAÇÃO|Così fan tutte|Ágætis byrjun|' +
    'Blåbærsyltetøy|Søndag, élégie, canción|Jääkäri|Noël|Cœur|Don’t|“Eroica”|«Été»|Nº 5|© 1999|360°|½ Full|£5',
  'windows-1251': 'Мы|Да|Мир|Ночь|Весна|Ёлка|КИНО|Трек 1|Времена года|Щедрівка',
  'windows-1250': 'Łódź|Příliš|Světlá řeka|Żółta łódź',
  'windows-1253': 'Καλημέρα|Θάλασσα',
  'windows-1254': 'Güneşin ışığı',
  'windows-1255': 'שלום עולם',
  'windows-1256': 'ألف ليلة وليلة',
  shift_jis: '桜|雨|さくら|東京|夜想曲|春の海|交響曲第9番|ソナタ|ﾃｽﾄ',
  gbk: '爱|夜曲|红豆|渡口|茉莉花|二泉映月|月亮代表我的心|第24集',
  big5: '愛|夜曲|紅豆|渡口|茉莉花|望春風|月亮代表我的心',
  cp949: '아리랑|봄날의 노래',
  utf8: 'Café|桜|Мир|🎵',
};

for (const [encoding, titles] of Object.entries(TITLES)) {
  test(`short titles in ${encoding}, each alone`, () => {
    for (const title of titles.split('|')) assert.equal(decodeLabelledLatin1(iconv.encode(title, encoding)), title);
  });
}

test('a field that could be anything follows the others', () => {
  const cases = [
    ['windows-1251', 'Я', 'Хор и оркестр'],
    ['windows-1252', 'Åå', 'Sånger för kör'],
    ['gbk', '谢谢', '民族乐团'],
  ];
  for (const [encoding, ...fields] of cases) {
    assert.notEqual(decodeLabelledLatin1(iconv.encode(fields[0], encoding)), fields[0]);
    assert.deepEqual(decodeFields(fields.map((field) => iconv.encode(field, encoding))), fields);
  }
});

test('UTF-8 stays UTF-8 beside a legacy field, and when its last character is cut', () => {
  assert.deepEqual(decodeFields([Buffer.from('Élégie'), Buffer.from('Été', 'latin1')]), ['Élégie', 'Été']);
  assert.equal(decodeLabelledLatin1(Buffer.from('夜想曲').subarray(0, -1)), '夜想');
});

test('any text survives each Unicode form and line end', () => {
  const lines = fc.array(fc.string({ unit: 'grapheme', maxLength: 8 }), { minLength: 1, maxLength: 6 });
  const form = fc.tuple(
    fc.constantFrom('utf8', 'utf16le', 'utf16be'),
    fc.boolean(),
    fc.constantFrom('\n', '\r\n', '\r', '\r\r\n'),
  );
  const property = fc.property(lines, form, (titles, [encoding, addBOM, lineEnd]) => {
    const text = titles.map((title) => `TITLE "${title}"\n`).join('');
    assert.equal(decodeText(iconv.encode(text.replaceAll('\n', lineEnd), encoding, { addBOM })), text);
  });
  return fc.assert(property, { seed: 4, numRuns: 300 });
});

test('any bytes give some text', () => {
  const property = fc.property(fc.uint8Array({ maxLength: 60 }), (bytes) => {
    assert.ok(!decodeText(bytes).includes('\r'));
  });
  return fc.assert(property, { seed: 4, numRuns: 500 });
});
