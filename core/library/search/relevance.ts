/** How well a text answers what was typed. The figures mean something only beside one another. */
import type { Term } from '../model/search-terms.ts';
import { fold, remembering, searchWords } from '../model/text.ts';

/** Words that people type, or leave out, as they please. */
export const FILLER = new Set('the a an of in for by and on no nr number op opus from with major minor'.split(' '));

export interface Described {
  /** What the thing is called. */
  title: string;
  /** Who made it. */
  names: string;
  /** All else that is said of it. */
  other?: string;
}

const wordsOf = remembering((text) => `${searchWords(text)} `);
const plainWords = (text: string): string[] => fold(text).match(/[\p{L}\p{N}\p{M}]+/gu) ?? [];

/** 1 for a whole word. The start of a word counts for less, and the start of a longer number for next to nothing. */
function fit({ spellings, number }: Term, words: string): number {
  if (spellings.some((spelling) => words.includes(` ${spelling} `))) return 1;
  return words.includes(` ${spellings[0]}`) ? (number ? 0.1 : 0.6) : 0;
}

export function matchesAll(terms: Term[], text: string): boolean {
  return terms.every((term) => fit(term, wordsOf(text)) > 0);
}

/** "Beethoven 5" means No. 5, not Op. 5 or a fifth movement, and with no more said it means the symphony. */
function numberMerit(terms: Term[], title: string): number {
  const numbers = terms.flatMap(({ number }) => number ?? []);
  const merits = numbers.map((number) => {
    const at = title.search(new RegExp(` (no|nr|n|nos) ?${number} `));
    if (at < 0) return 0;
    const isFirstNumber = !/\d/.test(title.slice(0, at));
    return (isFirstNumber ? 14 : 6) + (/ (symphon|sinfon)/.test(title.slice(0, at)) ? 6 : 0);
  });
  return Math.max(0, ...merits);
}

export function relevance(terms: Term[], { title, names, other = '' }: Described): number {
  if (terms.length === 0) return 0;
  const [inTitle, inNames, inOther] = [title, names, other].map(wordsOf);
  const fits = terms.map((term) => Math.max(fit(term, inTitle), 0.9 * fit(term, inNames), 0.6 * fit(term, inOther)));
  const ofTitle = terms.filter((term) => fit(term, inTitle) > 0);
  // Words that stand together in the title, as they were typed.
  const joints = terms
    .slice(1)
    .filter(({ spellings }, at) =>
      spellings.some((next) =>
        terms[at].spellings.some((one) => inTitle.includes(` ${one} ${next}${/\d$/.test(next) ? ' ' : ''}`)),
      ),
    );
  const phrase = terms.length > 1 ? joints.length / (terms.length - 1) : 0;
  const words = plainWords(title);
  const isTyped = (word: string): boolean => ofTitle.some(({ spellings }) => spellings.includes(word));
  const telling = words.filter((word) => !FILLER.has(word) || isTyped(word));
  const covered = telling.filter(isTyped).length / Math.max(1, telling.length);
  const starts = ofTitle.some(({ typed }) => telling[0]?.startsWith(typed));
  const isExact = words.join(' ') === terms.map(({ typed }) => typed).join(' ');
  return (
    (100 * fits.reduce((sum, one) => sum + one)) / terms.length +
    20 * phrase +
    (covered === 1 ? 30 : 15 * covered) +
    (starts ? 3 : 0) +
    (isExact ? 10 : 0) +
    numberMerit(terms, inTitle)
  );
}
