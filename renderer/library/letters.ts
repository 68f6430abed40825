import type { api } from '../connection/api.ts';
import { queries } from '../connection/queries.ts';
import { useAnswer } from '../connection/use-query.ts';
import type { Letter } from '../lists/letter-index.tsx';

type IndexRequest = Parameters<typeof api.library.index>[0];

/** A shorter list is taken in at a glance. */
const FEWEST_ROWS = 30;

/** Where each letter begins in a long list that is sorted by text. */
export function useLetters(request: IndexRequest, total: number | undefined): Letter[] | undefined {
  const enabled = total !== undefined && total >= FEWEST_ROWS;
  const { data } = useAnswer(queries.library.index, request, { enabled });
  return enabled ? data : undefined;
}
