import type { Store } from '../store/store.ts';
import type { TrackRow } from './track-rows.ts';

const SHARED = [
  'quality',
  'container',
  'rate',
  'channels',
  'year',
  'originalDate',
  'catalogueNumber',
  'lostIn',
] as const;
// A moved track takes its old id, which its old part may not yet have let go of.
const INSERT = `INSERT OR REPLACE INTO runs (first, size, partId, ${SHARED.join()}) VALUES (?, ?, ?${', ?'.repeat(SHARED.length)})`;

/** For all the tracks of a part, once they have their ids. */
export function saveRuns(store: Store, partId: number, members: TrackRow[]): void {
  const tracks = members.toSorted((a, b) => a.id - b.id);
  for (let [start, end] = [0, 1]; start < tracks.length; start = end++) {
    const first = tracks[start];
    while (tracks[end]?.id === first.id + end - start && SHARED.every((fact) => tracks[end][fact] === first[fact]))
      end++;
    store.run(
      INSERT,
      first.id,
      end - start,
      partId,
      SHARED.map((fact) => first[fact]),
    );
  }
}
