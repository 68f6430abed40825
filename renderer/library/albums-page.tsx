import type { ReactNode } from 'react';
import type { AlbumSort, Filter } from '../../core/library/types.ts';
import type { Options } from '../controls/fields.tsx';
import { PageHead } from '../shell/page.tsx';
import { usePreference, useRemembered } from '../state/view.ts';
import { counted } from '../words.ts';
import { AlbumGrid, useAlbums } from './album-grid.tsx';
import { FilterButton, NothingMatches, SortControl } from './filters.tsx';
import { PlayButtons } from './parts.tsx';
import type { Order } from './track-list.tsx';

const SORTS: Options<AlbumSort> = [
  ['artist', 'By artist'],
  ['title', 'By title'],
  ['year', 'By year'],
  ['format', 'By format'],
  ['added', 'By date added'],
  ['played', 'By last played'],
];

function Albums({ title, genre, children }: { title: string; genre?: string; children?: ReactNode }): ReactNode {
  const [order, setOrder] = usePreference<Order<AlbumSort>>('album-order', { sort: 'artist', descending: false });
  const [filter, setFilter] = useRemembered<Filter>(`album-filter ${genre}`, {});
  const query = { filter: { ...filter, genre: genre ?? filter.genre }, ...order };
  const rows = useAlbums(query);
  return (
    <>
      <PageHead title={title} detail={rows.total !== undefined && counted(rows.total, 'album')}>
        {children}
        <FilterButton filter={filter} onChange={setFilter} />
        <SortControl order={order} options={SORTS} onChange={setOrder} />
      </PageHead>
      {rows.total === 0 ? <NothingMatches onChange={setFilter} /> : <AlbumGrid rows={rows} />}
    </>
  );
}

export function AlbumsPage(): ReactNode {
  return <Albums title="Albums" />;
}

export function GenrePage({ name }: { name: string }): ReactNode {
  return (
    <Albums title={name} genre={name}>
      <PlayButtons selection={{ kind: 'genre', name }} quiet />
    </Albums>
  );
}
