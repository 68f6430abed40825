import { TAG_NAMES, type Tag } from '../../library/mpd/types.ts';
import { badArgument, Refusal } from './refusal.ts';

const WORD = /(?:"((?:[^"\\]|\\.)*)"|([^ \t"']+))(?:[ \t]+|$)/sy;
const TAGS_BY_LOWER_CASE = new Map(TAG_NAMES.map((tag) => [tag.toLowerCase(), tag]));
const MAX_INTEGER = 2 ** 32;

/** Inside quotes, a backslash takes the next character as it is. */
export const unescaped = (text: string): string => text.replace(/\\(.)/gs, '$1');

export function splitWords(text: string): string[] {
  const words: string[] = [];
  for (WORD.lastIndex = 0; WORD.lastIndex < text.length;) {
    const match = WORD.exec(text);
    if (!match) throw new Refusal('unknown', 'A quotation mark is missing or out of place');
    words.push(match[2] ?? unescaped(match[1]));
  }
  return words;
}

export function integerOf(text: string, { min = 0, max = MAX_INTEGER } = {}): number {
  if (!/^[+-]?\d+$/.test(text)) badArgument(`Not a whole number: ${text}`);
  const value = Number(text);
  return value >= min && value <= max ? value : badArgument(`Out of range: ${text}`);
}

export function secondsOf(text: string): number {
  return /^[+-]?(\d{1,9}(\.\d*)?|\.\d+)$/.test(text) ? Number(text) : badArgument(`Not a time: ${text}`);
}

export function flagOf(text: string): boolean {
  return text === '0' || text === '1' ? text === '1' : badArgument(`Not 0 or 1: ${text}`);
}

/** "N", "START:END" or "START:". The end is not part of it. -1 is an old way to say everything. */
export function rangeOf(text = '-1'): [start: number, end: number] {
  if (text === '-1') return [0, Infinity];
  const [first, last, ...more] = text.split(':');
  const start = integerOf(first);
  const end = last === undefined ? start + 1 : last === '' ? Infinity : integerOf(last);
  return end >= start && more.length === 0 ? [start, end] : badArgument(`Not a range: ${text}`);
}

export function knownTag(text: string): Tag | undefined {
  return TAGS_BY_LOWER_CASE.get(text.toLowerCase());
}

export function tagOf(text: string): Tag {
  return knownTag(text) ?? badArgument(`No such tag: ${text}`);
}

/** Only the library's own names are understood. They are looked up in memory, and never reach the file system. */
export function uriOf(text = ''): string {
  if (text === '/') return '';
  if (text.startsWith('/') || text.includes('://'))
    throw new Refusal('permission', 'Only what is in the library can be named');
  return text.replace(/\/+$/, '');
}

/** Takes "NAME VALUE" off the end of the arguments. */
export function takeOption(words: string[], name: string): string | undefined {
  return words.at(-2) === name ? words.splice(-2)[1] : undefined;
}
