import { lettersAndDigits, searchTerms, signWords } from './text.ts';

/** Enough for any title, and a pasted page of text stays cheap. */
const MOST_TERMS = 32;
const ORDINALS = 'first second third fourth fifth sixth seventh eighth ninth tenth'.split(' ');

/** One word as it was typed. Any of its spellings must start a word of the text. */
export interface Term {
  typed: string;
  spellings: string[];
  /** The spellings as they are looked for in a `words` column: at the start of a word, and as a whole one. */
  starts: string[];
  wholes: string[];
  /** Its digits, if it is a number or an ordinal. */
  number?: string;
}

function termOf(typed: string, _: number, all: string[]): Term {
  // Alone, "fifth" is a word. Beside others it is "No. 5" too.
  const ordinal = all.length > 1 && ORDINALS.includes(typed) ? String(ORDINALS.indexOf(typed) + 1) : undefined;
  const number = /^(\d+)(?:st|nd|rd|th)?$/.exec(typed)?.[1] ?? ordinal;
  const other = number ?? lettersAndDigits(typed).join(' ');
  const spellings = other && other !== typed ? [typed, other] : [typed];
  const starts = spellings.map((spelling) => ` ${spelling}`);
  return { typed, spellings, starts, wholes: starts.map((start) => `${start} `), number };
}

export function parseTerms(typed: string): Term[] {
  return searchTerms(typed).slice(0, MOST_TERMS).map(termOf);
}

/** No spelling holds a quote, so nothing can end its phrase early. */
export function termExpression({ spellings: [typed, ...others] }: Term, whole = false): string {
  const first = `"${typed}"${whole ? '' : '*'}`;
  return others.length > 0 ? `(${[first, ...others.map((other) => `"${other}"`)].join(' OR ')})` : first;
}

/** An FTS5 query, or undefined if nothing was typed. */
export function matchExpression(typed: string): string | undefined {
  const words = parseTerms(typed).map((term) => termExpression(term));
  const phrases = words.length > 0 ? words : signWords(typed).map((sign) => `"${sign}"`);
  return phrases.slice(0, MOST_TERMS).join(' AND ') || undefined;
}
