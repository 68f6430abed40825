// The text of a disc and its tracks. A disc may have it in eight languages: the first that has any is used.
import { decodeAs } from '../charset/decode-as.ts';
import type { Field } from '../tags/tag-block.ts';
import { decodeLabelledLatin1, readsAsLatin1, untilNul } from '../text.ts';
import { isSigned, SECTOR_BYTES } from './sectors.ts';

const CHARACTER_SETS: Record<number, string | undefined> = { 3: 'shift_jis', 4: 'euc-kr', 5: 'gbk', 6: 'big5' };
const LATIN_1 = [1, 2, 7];
export const TEXT_LANGUAGES = 8;

/** By the number that marks each item of a track's text. */
const TRACK_ITEMS = ['', 'TITLE', 'ARTIST', 'LYRICIST', 'COMPOSER', 'ARRANGER', 'COMMENT', 'COMMENT', 'COPYRIGHT'];
const DISC_ITEMS = ['ALBUM', 'ALBUMARTIST', 'LABEL', 'COPYRIGHT'];

const GENERAL_GENRE_TABLE = 1;
const GENRES = (
  ",,Adult Contemporary,Alternative Rock,Children's Music,Classical,Contemporary Christian,Country,Dance," +
  'Easy Listening,Erotic,Folk,Gospel,Hip Hop,Jazz,Latin,Musical,New Age,Opera,Operetta,Pop,Rap,Reggae,Rock,' +
  'Rhythm & Blues,Sound Effects,Soundtrack,Spoken Word,World Music,Blues'
).split(',');

function bytesAt(bytes: Buffer, at: number): Buffer {
  return untilNul(bytes.subarray(at));
}

/** Authoring programs declare Latin-1 whatever was typed. It is believed unless the text reads badly in it. */
function decode(bytes: Buffer, declared: number): string {
  const characterSet = declared & 7;
  const isLatin1 = LATIN_1.includes(characterSet) && readsAsLatin1(bytes);
  const name = isLatin1 ? 'windows-1252' : CHARACTER_SETS[characterSet];
  return (name ? decodeAs(bytes, name) : decodeLabelledLatin1(bytes)).replace(/\p{Cc}+/gu, ' ').trim();
}

export function hasText(fields: Field[]): boolean {
  return fields.some(([, text]) => text !== '');
}

function genreAt(bytes: Buffer, at: number): string {
  return (bytes[at] === GENERAL_GENRE_TABLE && GENRES[bytes.readUInt16BE(at + 2)]) || '';
}

function dateAt(master: Buffer, at: number): string {
  const parts = [master.readUInt16BE(at), master[at + 2], master[at + 3], 0];
  return parts
    .slice(0, parts.indexOf(0))
    .map((part) => String(part).padStart(2, '0'))
    .join('-');
}

/** From the master TOC and the text sectors after it. A set's album has one title, and each of its discs another. */
export function discFields(master: Buffer): Field[] {
  const textIn = (language: number): Buffer =>
    master.subarray((1 + language) * SECTOR_BYTES, (2 + language) * SECTOR_BYTES);
  const itemIn = (language: number, pointerAt: number): string => {
    const at = isSigned(textIn(language), 'SACDText') ? textIn(language).readUInt16BE(pointerAt) : 0;
    return at > 0 ? decode(bytesAt(textIn(language), at), master[138 + 4 * language]) : '';
  };
  const languages = [...Array(TEXT_LANGUAGES).keys()];
  const language = languages.find((number) => itemIn(number, 16) || itemIn(number, 32)) ?? 0;
  const item = (pointerAt: number): string => itemIn(language, pointerAt);
  const catalogue = (at: number): string => decode(untilNul(master.subarray(at, at + 16)), 1);
  const fields = DISC_ITEMS.map((name, index): Field => [name, item(16 + 2 * index) || item(32 + 2 * index)]);
  fields.push(['DATE', dateAt(master, 120)], ['GENRE', genreAt(master, 104) || genreAt(master, 40)]);
  fields.push(['CATALOGNUMBER', catalogue(24) || catalogue(88)]);
  const discTotal = master.readUInt16BE(16);
  if (discTotal > 1) fields.push(['DISCTOTAL', String(discTotal)], ['DISCNUMBER', String(master.readUInt16BE(18))]);
  if (discTotal > 1 && item(32) !== fields[0][1]) fields.push(['DISCSUBTITLE', item(32)]);
  return fields;
}

/** `list` starts at SACDTTxt. Each item is its type, a space, its text, and zeros up to the next. */
export function trackTextFields(list: Buffer, track: number, characterSet: number): Field[] {
  const fields: Field[] = [];
  const start = list.readUInt16BE(8 + 2 * track);
  for (let left = start > 0 ? list[start] : 0, at = start + 4; left > 0 && at < list.length; left--) {
    const bytes = bytesAt(list, at + 2);
    if (TRACK_ITEMS[list[at]]) fields.push([TRACK_ITEMS[list[at]], decode(bytes, characterSet)]);
    for (at += 2 + bytes.length; list[at] === 0;) at++;
  }
  return fields;
}

/** `list` is the two sectors of SACD_IGL. */
export function trackCodeFields(list: Buffer, track: number): Field[] {
  const isrc = list.toString('latin1', 8 + 12 * track, 20 + 12 * track);
  return [
    ['ISRC', /^[A-Z]{2}[A-Z\d]{10}$/.test(isrc) ? isrc : ''],
    ['GENRE', genreAt(list, 3072 + 4 * track)],
  ];
}
