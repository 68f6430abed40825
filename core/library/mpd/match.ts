import { tagReader, type Song, type Values } from './song.ts';
import type { SongFilter } from './types.ts';

type Test = (song: Song) => boolean;
type TextFilter = Extract<SongFilter, { field: string }>;

/** Drops case, and the difference between composed and decomposed accents, but not the accents. */
export function foldCase(text: string): string {
  return /[\u0080-\uffff]/.test(text)
    ? text.normalize('NFKC').toUpperCase().toLowerCase().replaceAll('ς', 'σ')
    : text.toLowerCase();
}

function comparison({ kind, value, foldCase: folds }: TextFilter): (text: string) => boolean {
  const wanted = folds ? foldCase(value) : value;
  if (kind === 'equals') return (text) => text === wanted;
  return kind === 'starts' ? (text) => text.startsWith(wanted) : (text) => text.includes(wanted);
}

function textTest(filter: TextFilter): Test {
  const { field, foldCase: folds } = filter;
  const compare = comparison(filter);
  if (field === 'file') return (song) => compare(folds ? (song.foldedUri ??= foldCase(song.uri)) : song.uri);
  if (field === 'AudioFormat') return (song) => compare(song.format);

  function passes(values: Values): boolean {
    if (values.testedBy === compare) return values.passed!;
    values.testedBy = compare;
    return (values.passed = (folds ? (values.folded ??= values.list.map(foldCase)) : values.list).some(compare));
  }
  if (field === 'any') return (song) => song.tags.some(passes);
  const read = tagReader(field);
  // An empty value asks for the songs that lack the tag.
  const ifAbsent = filter.value === '';
  return (song) => {
    const values = read(song);
    return values ? passes(values) : ifAbsent;
  };
}

export function testOf(filter: SongFilter): Test {
  switch (filter.kind) {
    case 'base': {
      const start = `${filter.uri}/`;
      return ({ uri }) => filter.uri === '' || uri === filter.uri || uri.startsWith(start);
    }
    case 'since':
      return (song) => song.modified >= filter.seconds;
    case 'not': {
      const test = testOf(filter.filter);
      return (song) => !test(song);
    }
    case 'and': {
      const tests = filter.filters.map(testOf);
      return tests.length === 1 ? tests[0] : (song) => tests.every((test) => test(song));
    }
    default:
      return textTest(filter);
  }
}
