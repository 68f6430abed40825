/** What a search that found nothing may have been meant as. */
import { parseTerms, termExpression } from '../model/search-terms.ts';
import type { Store } from '../store/store.ts';
import { FILLER } from './relevance.ts';

const MOST_GUESSES = 4;
const MOST_TERMS = 8;
/** Counting a word's tracks stops here. */
const COMMON = 500;

/** Evens out the ways in which languages spell a Russian name: Tchaikovsky, Tschaikowski, Chaykovskij. */
function bySound(words: string): string {
  return words
    .replace(/ts?ch|cz/g, 'ch')
    .replace(/sch/g, 'sh')
    .replace(/w|ff\b/g, 'v')
    .replace(/[iyj]+/g, 'i');
}

/** Letters added, dropped, changed or swapped. Anything above `most` is given as `most + 1`. */
export function editDistance(a: string, b: string, most: number): number {
  let start = 0;
  while (start < a.length && a[start] === b[start]) start++;
  const [one, other] = [a.slice(start), b.slice(start)];
  if (Math.abs(one.length - other.length) > most) return most + 1;
  if (!one || !other) return one.length + other.length;
  if (most === 0) return 1;
  const after = (ours: number, theirs: number): number => editDistance(one.slice(ours), other.slice(theirs), most - 1);
  const isSwap = one[0] === other[1] && one[1] === other[0];
  return 1 + Math.min(after(1, 1), after(1, 0), after(0, 1), isSwap ? after(2, 2) : most);
}

function letterMask(word: string): number {
  let mask = 0;
  for (let at = 0; at < word.length; at++) mask |= 1 << (word.charCodeAt(at) & 31);
  return mask;
}

function countBits(mask: number): number {
  let count = 0;
  for (; mask; mask &= mask - 1) count++;
  return count;
}

function trackCount(store: Store, expression: string): number {
  return store.value(
    'SELECT count(*) FROM (SELECT 1 FROM trackWords WHERE trackWords MATCH ? LIMIT ?)',
    expression,
    COMMON,
  );
}

/** The nearest first, and of those the commonest. */
function guessesFor(store: Store, typed: string): string[] {
  if (typed.length < 4 || !/^[a-zа-яёα-ω]+$/.test(typed)) return [];
  const most = typed.length < 8 ? 1 : 2;
  const sql = "SELECT coalesce(group_concat(word, ' '), '') FROM vocabulary WHERE size BETWEEN ? AND ?";
  const text = store.value<string>(sql, typed.length - 2 * most + 1, typed.length + 2 * most - 1);
  const [words, sounds, sound] = [text.split(' '), bySound(text).split(' '), bySound(typed)];
  const mask = letterMask(sound);
  return words
    .flatMap((word, at) => {
      // One edit changes at most two letters of the set, and most words fail at this cheap test.
      if (countBits(mask ^ letterMask(sounds[at])) > 2 * most || word === typed) return [];
      const distance = Math.min(editDistance(typed, word, most), editDistance(sound, sounds[at], most) + 0.5);
      return distance < most + 1 ? { word, distance } : [];
    })
    .sort((a, b) => a.distance - b.distance)
    .slice(0, 4 * MOST_GUESSES)
    .map((guess) => ({ ...guess, count: trackCount(store, `"${guess.word}"`) }))
    .filter(({ count }) => count > 0)
    .sort((a, b) => a.distance - b.distance || b.count - a.count)
    .slice(0, MOST_GUESSES)
    .map(({ word }) => word);
}

/** Other words to try, the likeliest first. */
export function* respellings(store: Store, text: string): Generator<string> {
  const terms = parseTerms(text);
  if (terms.length > MOST_TERMS) return;
  const words = terms.map(({ typed }) => typed);
  const withoutFiller = (list: string[]): string => list.filter((word) => !FILLER.has(word)).join(' ');
  const unknown = terms.map((term) => !FILLER.has(term.typed) && trackCount(store, termExpression(term)) === 0);
  function* forms(list: string[]): Generator<string> {
    if (list.join() !== words.join()) yield list.join(' ');
    if (list.some((word) => FILLER.has(word)) && withoutFiller(list)) yield withoutFiller(list);
  }
  if (unknown.includes(true)) {
    let lists: string[][] = [[]];
    for (const [at, word] of words.entries()) {
      const choices = unknown[at] ? guessesFor(store, word) : [word];
      lists = lists.flatMap((list) => choices.map((choice) => [...list, choice])).slice(0, MOST_GUESSES ** 2);
    }
    for (const list of lists) yield* forms(list);
    return;
  }
  // Each word is known, but not together: a slip may have made another real word.
  yield* forms(words);
  for (const [at, word] of words.entries())
    if (words.length > 1) for (const guess of guessesFor(store, word)) yield words.with(at, guess).join(' ');
}

/** The words themselves if any track has them, or else the likeliest that a track has. */
export function forgivingTypos(store: Store, text: string, finds: (words: string) => boolean): string {
  return finds(text) ? text : (respellings(store, text).find(finds) ?? text);
}
