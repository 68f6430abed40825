import { BookOpen, Images } from 'lucide-react';
import type { ReactNode } from 'react';
import { queries } from '../connection/queries.ts';
import { useAnswer } from '../connection/use-query.ts';
import { href } from '../state/router.ts';

/** Nothing, where the album came with neither a booklet nor scans. From a `work`, the booklet's Play plays that work. */
export function BookletLink({
  albumId,
  versionId,
  work,
}: {
  albumId: number;
  versionId: number;
  work?: string;
}): ReactNode {
  const booklets = useAnswer(queries.library.albumFiles, { versionId }).data?.booklets;
  if (!booklets?.length) return null;
  const hasPdf = booklets.some(({ kind }) => kind === 'pdf');
  return (
    <a className="button" href={href('booklet', albumId, versionId, ...(work ? ['', work] : []))}>
      {hasPdf ? <BookOpen aria-hidden /> : <Images aria-hidden />}
      {hasPdf ? 'Booklet' : 'Scans'}
    </a>
  );
}
