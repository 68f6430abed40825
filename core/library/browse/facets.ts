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
      'SELECT DISTINCT quality, container, rate, channels, year FROM runs',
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
  type Counts = LibraryStatus['counts'];
  const { albums, tracks, unavailable, seconds } = store.arranged('counts', () =>
    store.get<Counts>(
      `SELECT (SELECT count(*) FROM albums) AS albums, total(trackCount) AS tracks,
         total(trackCount - onlineCount) AS unavailable, total(seconds) AS seconds FROM parts`,
    )!,
  );
  const [musicFolders, problems] = ['musicFolders', 'problems'].map((table) =>
    store.value(`SELECT count(*) FROM ${table}`),
  );
  return { musicFolders, albums, tracks, unavailable, problems, seconds };
}
