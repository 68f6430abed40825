import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import iconv from 'iconv-lite';
import { scratchFolder } from './scratch.ts';

/** A new folder holding `files`, by relative path. Gives a function from such a path to the full one. */
export function folderOf(files) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return (name = '') => join(folder, name);
}

/** Names in the languages of each legacy encoding. */
export const NAMES_BY_ENCODING = {
  'windows-1252': ['Été à Genève', 'Größe'],
  'windows-1250': ['Světlá řeka', 'Příliš žluťoučký'],
  'windows-1251': ['Времена года', 'Весна'],
  shift_jis: ['春の海', '十のソナタ表現'],
  gbk: ['二泉映月', '茉莉花'],
  big5: ['望春風', '成功之歌'],
};

/** `text` as it is saved in a legacy encoding and in each form of Unicode, with each line end. */
export function savedForms(text, legacy) {
  const unicode = ['utf8', 'utf16le', 'utf16be'].flatMap((encoding) => [
    [encoding, true],
    [encoding, false],
  ]);
  return [[legacy, false], ...unicode].flatMap(([encoding, addBOM]) =>
    ['\n', '\r\n', '\r'].map((lineEnd) => iconv.encode(text.replaceAll('\n', lineEnd), encoding, { addBOM })),
  );
}
