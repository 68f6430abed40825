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

export type Ranked<T> = T & { merit: number };

export const bestFirst = <T>(items: Ranked<T>[]): Ranked<T>[] => items.sort((a, b) => b.merit - a.merit);

const wordsOf = remembering((text) => `${searchWords(text)} `);
const plainWords = remembering((text): string[] => fold(text).match(/[\p{L}\p{N}\p{M}]+/gu) ?? []);
const numbered = remembering((number) => new RegExp(` (no|nr|n|nos) ?${number} `));

/** 1 for a whole word. The start of a word counts for less, and the start of a longer number for next to nothing. */
function fit({ starts, wholes, number }: Term, words: string): number {
  for (const whole of wholes) if (words.includes(whole)) return 1;
  return words.includes(starts[0]) ? (number ? 0.1 : 0.6) : 0;
}

export function matchesAll(terms: Term[], text: string): boolean {
  return terms.every((term) => fit(term, wordsOf(text)) > 0);
}

/** "Beethoven 5" means No. 5, not Op. 5 or a fifth movement, and with no more said it means the symphony. */
function numberMerit({ number }: Term, title: string): number {
  const at = number ? title.search(numbered(number)) : -1;
  if (at < 0) return 0;
  const isFirstNumber = !/\d/.test(title.slice(0, at));
  return (isFirstNumber ? 14 : 6) + (/ (symphon|sinfon)/.test(title.slice(0, at)) ? 6 : 0);
}

/** Whether two words stand together in the title, as they were typed. */
function areJoined(first: Term, second: Term, title: string): boolean {
  return second.spellings.some((next) =>
    first.wholes.some((one) => title.includes(`${one}${next}${/\d$/.test(next) ? ' ' : ''}`)),
  );
}

/** For how much of the title was typed, and whether from its start. */
function coverMerit(ofTitle: Term[], words: string[]): number {
  const isTyped = (word: string): boolean => ofTitle.some(({ spellings }) => spellings.includes(word));
  const telling = words.filter((word) => !FILLER.has(word) || isTyped(word));
  const covered = telling.filter(isTyped).length / Math.max(1, telling.length);
  const starts = ofTitle.some(({ typed }) => telling[0]?.startsWith(typed));
  return (covered === 1 ? 30 : 15 * covered) + (starts ? 3 : 0);
}

export function relevance(terms: Term[], { title, names, other = '' }: Described): number {
  if (terms.length === 0) return 0;
  const inTitle = wordsOf(title);
  const ofTitle: Term[] = [];
  let [fits, joints, byNumber] = [0, 0, 0];
  for (let at = 0; at < terms.length; at++) {
    const term = terms[at];
    let best = fit(term, inTitle);
    if (best > 0) ofTitle.push(term);
    // Splitting a text into words is the costly part, so each is looked at only if it could do better.
    if (best < 0.9) best = Math.max(best, 0.9 * fit(term, wordsOf(names)));
    if (best < 0.6) best = Math.max(best, 0.6 * fit(term, wordsOf(other)));
    fits += best;
    if (at > 0 && areJoined(terms[at - 1], term, inTitle)) joints++;
    byNumber = Math.max(byNumber, numberMerit(term, inTitle));
  }
  const merit = (100 * fits) / terms.length + (joints && (20 * joints) / (terms.length - 1)) + byNumber;
  if (ofTitle.length === 0) return merit;
  const words = plainWords(title);
  const isExact = words.join(' ') === terms.map(({ typed }) => typed).join(' ');
  return merit + coverMerit(ofTitle, words) + (isExact ? 10 : 0);
}
