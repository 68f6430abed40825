import { isPlaceholder } from '../tags/trust.ts';
import type { MediaInfo } from '../types.ts';

/** Rippers leave one sheet in several encodings, of which some have lost their letters. */
function merits({ seconds, tracks = [] }: MediaInfo): number[] {
  const titles = tracks.map(({ tags }) => tags.title ?? '').filter((title) => !isPlaceholder(title));
  const lostLetters = titles.join().match(/\ufffd|\?(?=[\p{L}?])/gu)?.length ?? 0;
  return [Math.round(seconds), tracks.length, titles.length, -lostLetters];
}

/** Sorts sheets over the same audio, the best first: most audio, most tracks, most titles, fewest lost letters. */
export function bySheetTrust(a: MediaInfo, b: MediaInfo): number {
  const [first, second] = [merits(a), merits(b)];
  return second.map((merit, index) => merit - first[index]).find((lead) => lead !== 0) ?? 0;
}
