import type { SongTable } from './song-table.ts';
import type { Values } from './song.ts';
import type { SongFilter } from './types.ts';

type Test = (row: number) => boolean;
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

function textTest(table: SongTable, filter: TextFilter): Test {
  const { songs } = table;
  const { field, foldCase: folds } = filter;
  const compare = comparison(filter);
  if (field === 'file')
    return (row) => compare(folds ? (songs[row].foldedUri ??= foldCase(songs[row].uri)) : songs[row].uri);
  if (field === 'AudioFormat') return (row) => compare(songs[row].format);

  function passes(values: Values): boolean {
    if (values.testedBy === compare) return values.passed!;
    values.testedBy = compare;
    return (values.passed = (folds ? (values.folded ??= values.list.map(foldCase)) : values.list).some(compare));
  }
  // An empty value asks for the songs that lack the tag.
  const ifAbsent = field !== 'any' && filter.value === '';
  const columns = (field === 'any' ? table.tagsInUse() : [field]).map((tag) => table.column(tag));
  return (row) => {
    for (const column of columns) {
      const values = column[row];
      if (values ? passes(values) : ifAbsent) return true;
    }
    return false;
  };
}

export function testOf(table: SongTable, filter: SongFilter): Test {
  const { songs } = table;
  switch (filter.kind) {
    case 'base': {
      const start = `${filter.uri}/`;
      return (row) => filter.uri === '' || songs[row].uri === filter.uri || songs[row].uri.startsWith(start);
    }
    case 'since':
      return (row) => songs[row].modified >= filter.seconds;
    case 'not': {
      const test = testOf(table, filter.filter);
      return (row) => !test(row);
    }
    case 'and': {
      const tests = filter.filters.map((part) => testOf(table, part));
      return tests.length === 1 ? tests[0] : (row) => tests.every((test) => test(row));
    }
    default:
      return textTest(table, filter);
  }
}
