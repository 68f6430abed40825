import { describeFormat, describeRate } from '../../audio.ts';
import type { Store } from '../store/store.ts';
import type { Facets, FormatSummary, LibraryStatus, Quality } from '../types.ts';

const QUALITIES: Quality[] = ['dsd', 'hires', 'lossless', 'lossy'];

function ascending(numbers: (number | null)[]): number[] {
  return [...new Set(numbers)].filter((number) => number !== null).sort((a, b) => a - b);
}

export function facets(store: Store): Facets {
  return store.cached('facets', () => {
    const kinds = store.all<FormatSummary & { year: number | null }>(
      'SELECT DISTINCT quality, container, rate, channels, year FROM tracks',
    );
    const dsdRates = new Set(kinds.filter((kind) => kind.quality === 'dsd').map((kind) => kind.rate));
    const names = (kind: string): string[] =>
      store.column<string>('SELECT name FROM names WHERE kind = ? ORDER BY sort', kind);
    return {
      qualities: QUALITIES.filter((quality) => kinds.some((kind) => kind.quality === quality)),
      containers: [...new Set(kinds.map((kind) => kind.container))].sort(),
      rates: ascending(kinds.map((kind) => kind.rate)).map((rate) => ({
        rate,
        label: dsdRates.has(rate) ? describeFormat({ kind: 'dsd', rate, channels: 2 }) : describeRate(rate),
      })),
      channels: ascending(kinds.map((kind) => kind.channels)),
      years: ascending(kinds.map((kind) => kind.year)),
      genres: names('genre'),
      labels: names('label'),
    };
  });
}

export function libraryCounts(store: Store): LibraryStatus['counts'] {
  return store.cached('counts', () =>
    store.get<LibraryStatus['counts']>(
      `SELECT (SELECT count(*) FROM musicFolders) AS musicFolders, (SELECT count(*) FROM albums) AS albums,
         total(trackCount) AS tracks, total(trackCount - onlineCount) AS unavailable,
         (SELECT count(*) FROM problems) AS problems, total(seconds) AS seconds FROM parts`,
    )!,
  );
}
