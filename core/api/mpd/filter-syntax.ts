import type { Field, SongFilter } from '../../library/mpd/types.ts';
import { knownTag, unescaped, uriOf } from './arguments.ts';
import { badArgument } from './refusal.ts';

/** Each is tried on every song. This bounds the nesting too. */
const MAX_TERMS = 64;
const OTHER_FIELDS = new Map<string, Field>([
  ['any', 'any'],
  ['file', 'file'],
  ['filename', 'file'],
  ['audioformat', 'AudioFormat'],
]);
const OPERATORS = { '==': 'equals', '!=': 'equals', contains: 'contains', starts_with: 'starts' } as const;

function fieldOf(name: string): Field {
  return OTHER_FIELDS.get(name.toLowerCase()) ?? knownTag(name) ?? badArgument(`No such filter: ${name}`);
}

/** The filters that take a value and no operator. */
function plainFilter(name: string, value: () => string): SongFilter | undefined {
  if (name === 'base') return { kind: 'base', uri: uriOf(value()) };
  if (name !== 'modified-since') return undefined;
  const text = value();
  const seconds = /^\d+$/.test(text) ? Number(text) : Date.parse(/T[\d:.]+$/.test(text) ? `${text}Z` : text) / 1000;
  return Number.isNaN(seconds) ? badArgument(`Not a time: ${text}`) : { kind: 'since', seconds };
}

function parseExpression(whole: string, foldCase: boolean, countTerm: () => void): SongFilter {
  let rest = whole;
  function take(pattern: RegExp): string | undefined {
    const found = pattern.exec(rest)?.[0];
    if (found) rest = rest.slice(found.length).trimStart();
    return found;
  }
  const need = (pattern: RegExp, what: string): string => take(pattern) ?? badArgument(`The filter lacks ${what}`);
  const value = (): string =>
    unescaped(need(/^(?:"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')/s, 'a quoted value').slice(1, -1));

  function comparison(name: string): SongFilter {
    const field = fieldOf(name);
    if (take(/^[=!]~/)) badArgument('Regular expressions are not supported');
    const operator = need(/^(?:==|!=|contains\b|starts_with\b)/, 'an operator') as keyof typeof OPERATORS;
    const filter: SongFilter = { kind: OPERATORS[operator], field, value: value(), foldCase };
    return operator === '!=' ? { kind: 'not', filter } : filter;
  }

  function inside(): SongFilter {
    if (take(/^!/)) return { kind: 'not', filter: bracketed() };
    if (!rest.startsWith('(')) {
      const name = need(/^[\w-]+/, 'a tag');
      return plainFilter(name, value) ?? comparison(name);
    }
    const filters = [bracketed()];
    while (take(/^AND\b/)) filters.push(bracketed());
    return { kind: 'and', filters };
  }

  function bracketed(): SongFilter {
    countTerm();
    need(/^\(/, 'an opening bracket');
    const filter = inside();
    need(/^\)/, 'a closing bracket');
    return filter;
  }

  const filter = bracketed();
  return rest === '' ? filter : badArgument('The filter goes on after its last bracket');
}

/** Expressions in brackets, and the older pairs of tag and value. A search ignores case, and its pairs match parts. */
export function filterOf(words: string[], { isSearch }: { isSearch: boolean }): SongFilter {
  const filters: SongFilter[] = [];
  let terms = 0;
  function countTerm(): void {
    if (++terms > MAX_TERMS) badArgument(`A filter may have ${MAX_TERMS} terms`);
  }
  for (let at = 0; at < words.length;) {
    const word = words[at++];
    if (word.startsWith('(')) {
      filters.push(parseExpression(word, isSearch, countTerm));
      continue;
    }
    countTerm();
    const value = words.at(at++) ?? badArgument(`${word} has no value`);
    const kind = isSearch ? 'contains' : 'equals';
    filters.push(plainFilter(word, () => value) ?? { kind, field: fieldOf(word), value, foldCase: isSearch });
  }
  return { kind: 'and', filters };
}
