import { isUtf8 } from 'node:buffer';
import { decodeAs } from './charset/decode-as.ts';
import { guessCodePage } from './charset/guess.ts';

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** A byte-order mark overrules `bigEndian`. */
export function decodeUtf16(bytes: Uint8Array, bigEndian: boolean): string {
  const whole = asBuffer(bytes).subarray(0, bytes.length & ~1);
  const mark = whole.length > 0 ? whole.readUInt16BE(0) : 0;
  const swapped = mark === 0xfeff || (bigEndian && mark !== 0xfffe);
  return (swapped ? Buffer.from(whole).swap16() : whole).toString('utf16le').replaceAll('\ufeff', '');
}

/** Also takes UTF-8 that was cut in the middle of its last character, as fields of fixed width are. */
function asUtf8(field: Buffer): string | undefined {
  if (isUtf8(field)) return field.toString();
  const whole = field.subarray(
    0,
    field.findLastIndex((byte) => byte >> 6 !== 0b10),
  );
  if (field[whole.length] < 0xc2 || field.length - whole.length > 3 || !isUtf8(whole)) return undefined;
  const text = whole.toString();
  return whole.length - text.length >= 3 ? text : undefined;
}

/** A Chinese word of one to three characters is now and then valid UTF-8 too, of two bytes a letter. */
function mayBeChance(text: string): boolean {
  return /^\p{ASCII}*(?<![a-z])[\x80-\u07ff]{1,3}(?![a-z])\p{ASCII}*$/u.test(text);
}

/**
 * Decodes fields that one program wrote in an encoding that it did not record, or recorded wrongly.
 * A short title alone says little about its code page, so they are judged together.
 */
export function decodeFields(fields: Uint8Array[]): string[] {
  const texts = fields.map((field) => asUtf8(asBuffer(field)));
  if (texts.every((text) => text !== undefined)) return texts;
  const codePage = guessCodePage(fields.filter((_, index) => texts[index] === undefined));
  const isChinese = codePage === 'gbk' || codePage === 'big5';
  return texts.map((text, index) =>
    text === undefined || (isChinese && mayBeChance(text)) ? decodeAs(fields[index], codePage) : text,
  );
}

export function decodeLabelledLatin1(bytes: Uint8Array): string {
  return decodeFields([bytes])[0];
}

/** Without a mark, UTF-16 shows in the zero halves of its ASCII characters. */
function utf16Order(bytes: Uint8Array): 'big' | 'little' | undefined {
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'big';
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'little';
  const units = Math.min(bytes.length >> 1, 2048);
  let lean = 0;
  for (let unit = 0; unit < units; unit++) lean += Number(bytes[2 * unit] === 0) - Number(bytes[2 * unit + 1] === 0);
  if (Math.abs(lean) < Math.max(2, units / 16)) return undefined;
  return lean > 0 ? 'big' : 'little';
}

function decodeLines(bytes: Uint8Array): string {
  const lines = asBuffer(bytes)
    .toString('latin1')
    .replaceAll('\xef\xbb\xbf', '')
    .split(/\r{0,2}\n|\r/);
  return decodeFields(lines.map((line) => Buffer.from(line, 'latin1'))).join('\n');
}

/** A text file in any encoding that people use, with LF line ends, and without marks, NULs or a DOS end-of-file. */
export function decodeText(bytes: Uint8Array): string {
  const order = utf16Order(bytes);
  let text: string;
  if (order) text = decodeUtf16(bytes, order === 'big');
  else text = isUtf8(bytes) ? asBuffer(bytes).toString() : decodeLines(bytes);
  return ['\ufeff', '\0', '\x1a']
    .reduce((rest, noise) => rest.replaceAll(noise, ''), text)
    .replace(/\r{0,2}\n|\r/g, '\n');
}

export function untilNul(bytes: Buffer): Buffer {
  const end = bytes.indexOf(0);
  return end < 0 ? bytes : bytes.subarray(0, end);
}

/** Accented letters in runs no longer than Western words have, and no sign that has no place inside a word. */
export function readsAsLatin1(bytes: Buffer): boolean {
  const text = bytes.toString('latin1');
  const oddSign =
    /[\x81-\x83\x86-\x90\x98-\x9b\x9d]|[\xa2-\xa8\xac\xaf\xb1\xb3\xb5\xb6\xb8\xb9\xbc-\xbe\xd7\xf7][a-z\xc0-\xff]/i;
  const isLatinWord = (word: string): boolean =>
    /[a-z]/i.test(word) ? !/[\x80-\xff]{4}/.test(word) : word.length <= (/[a-z]{2}|^[åäöæøéü ]+$/i.test(text) ? 3 : 1);
  return !isUtf8(bytes) && !oddSign.test(text) && (text.match(/[a-z\x80-\xff]+/gi) ?? []).every(isLatinWord);
}
