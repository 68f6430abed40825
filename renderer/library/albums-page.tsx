import { LayoutGrid, List } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { AlbumSort, Filter } from '../../core/library/types.ts';
import { Button } from '../controls/button.tsx';
import { Segments, type Options } from '../controls/fields.tsx';
import { Flyout } from '../controls/flyout.tsx';
import { PageHead } from '../shell/page.tsx';
import { usePreference, useRemembered } from '../state/view.ts';
import { counted } from '../words.ts';
import { AlbumGrid, useAlbums } from './album-grid.tsx';
import { AlbumList } from './album-list.tsx';
import { FilterButton, NothingMatches, SortControl } from './filters.tsx';
import { useLetters } from './letters.ts';
import { PlayButtons } from './parts.tsx';
import type { Order } from './track-header.tsx';

const SORTS: Options<AlbumSort> = [
  ['artist', 'By artist'],
  ['title', 'By title'],
  ['year', 'By year'],
  ['format', 'By format'],
  ['added', 'By date added'],
  ['played', 'By last played'],
];

interface View {
  kind: 'covers' | 'list';
  /** With none, it suits the window. */
  coverSize?: number;
}

const COVER_SIZES: Options<number | undefined> = [
  [96, 'Small'],
  [undefined, 'Medium'],
  [230, 'Large'],
  [340, 'Huge'],
];

function ViewButton({ view, onChange }: { view: View; onChange: (view: View) => void }): ReactNode {
  const [open, setOpen] = useState(false);
  return (
    <Flyout
      label="View"
      open={open}
      onOpenChange={setOpen}
      placement="bottom end"
      trigger={(props) => (
        <Button kind="quiet" icon={view.kind === 'list' ? List : LayoutGrid} {...props}>
          View
        </Button>
      )}
    >
      <div className="field">
        <span>Show as</span>
        <Segments<View['kind']>
          label="Show as"
          value={view.kind}
          options={[
            ['covers', 'Covers'],
            ['list', 'List'],
          ]}
          onChange={(kind) => onChange({ ...view, kind })}
        />
      </div>
      {view.kind === 'covers' && (
        <div className="field">
          <span>Cover size</span>
          <Segments
            label="Cover size"
            value={view.coverSize}
            options={COVER_SIZES}
            onChange={(coverSize) => onChange({ ...view, coverSize })}
          />
        </div>
      )}
    </Flyout>
  );
}

function Albums({ title, within, children }: { title: string; within?: Filter; children?: ReactNode }): ReactNode {
  const [order, setOrder] = usePreference<Order<AlbumSort>>('album-order', { sort: 'artist', descending: false });
  const [filter, setFilter] = useRemembered<Filter>(`album-filter ${JSON.stringify(within)}`, {});
  const query = { filter: { ...filter, ...within }, ...order };
  const [view, setView] = usePreference<View>('album-view', { kind: 'covers' });
  const rows = useAlbums(query);
  const letters = useLetters({ list: 'albums', query }, rows.total);
  return (
    <>
      <PageHead title={title} detail={rows.total !== undefined && counted(rows.total, 'album')}>
        {children}
        <FilterButton filter={filter} onChange={setFilter} />
        <ViewButton view={view} onChange={setView} />
        <SortControl order={order} options={SORTS} onChange={setOrder} />
      </PageHead>
      {rows.total === 0 ? (
        <NothingMatches onChange={setFilter} />
      ) : view.kind === 'list' ? (
        <AlbumList rows={rows} letters={letters} />
      ) : (
        <AlbumGrid rows={rows} letters={letters} cardWidth={view.coverSize} />
      )}
    </>
  );
}

export function AlbumsPage(): ReactNode {
  return <Albums title="Albums" />;
}

export function GenrePage({ name }: { name: string }): ReactNode {
  return (
    <Albums title={name} within={{ genre: name }}>
      <PlayButtons selection={{ kind: 'genre', name }} quiet />
    </Albums>
  );
}

export function LabelPage({ name }: { name: string }): ReactNode {
  return (
    <Albums title={name} within={{ label: name }}>
      <PlayButtons selection={{ kind: 'label', name }} quiet />
    </Albums>
  );
}
