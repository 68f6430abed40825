import { Heart, History, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Filter, TrackQuery, TrackSort } from '../../core/library/types.ts';
import { api } from '../connection/api.ts';
import { queries } from '../connection/queries.ts';
import { Button } from '../controls/button.tsx';
import { Empty } from '../controls/feedback.tsx';
import { TRACK_SORTS } from '../editing/filter-fields.tsx';
import { useRows } from '../lists/rows.ts';
import { PageHead, Section } from '../shell/page.tsx';
import { href } from '../state/router.ts';
import { usePreference, useRemembered } from '../state/view.ts';
import { counted, moment } from '../words.ts';
import { AlbumGrid, useAlbums } from './album-grid.tsx';
import { ColumnsButton } from './column-choice.tsx';
import { FilterButton, NothingMatches, SortControl } from './filters.tsx';
import { useLetters } from './letters.ts';
import { PlayButtons } from './parts.tsx';
import type { Order } from './track-header.tsx';
import { QueryTracks, TrackList, useTracks } from './track-list.tsx';
import { withUndo } from './undo.ts';

export function TracksPage(): ReactNode {
  const [order, setOrder] = usePreference<Order<TrackSort>>('track-order', { sort: 'artist', descending: false });
  const [filter, setFilter] = useRemembered<Filter>('track-filter', {});
  const query = { filter, ...order };
  const { total } = useTracks(query);
  const letters = useLetters({ list: 'tracks', query }, total);
  return (
    <>
      <PageHead title="Tracks" detail={total !== undefined && counted(total, 'track')}>
        {total !== 0 && <PlayButtons selection={{ kind: 'query', query }} quiet />}
        <FilterButton filter={filter} onChange={setFilter} />
        <ColumnsButton />
        <SortControl order={order} options={TRACK_SORTS} onChange={setOrder} />
      </PageHead>
      <QueryTracks
        query={query}
        letters={letters}
        sorting={{ order, onChange: setOrder }}
        empty={<NothingMatches onChange={setFilter} />}
      />
    </>
  );
}

export function BrowseFirst(props: { icon: LucideIcon; title: string; text: string }): ReactNode {
  return (
    <Empty {...props}>
      <a className="button" href={href('albums')}>
        Browse the albums
      </a>
    </Empty>
  );
}

const FAVOURITES: TrackQuery = { filter: { favourite: true } };

export function FavouritesPage(): ReactNode {
  const albums = useAlbums({ filter: FAVOURITES.filter });
  const tracks = useTracks(FAVOURITES);
  return (
    <>
      <PageHead title="Favourites" />
      {albums.total === 0 && tracks.total === 0 && (
        <BrowseFirst
          icon={Heart}
          title="No favourites yet"
          text="Press the heart on an album or a track to keep it here."
        />
      )}
      {!!albums.total && (
        <Section title="Albums">
          <AlbumGrid rows={albums} />
        </Section>
      )}
      {!!tracks.total && (
        <Section title="Tracks" actions={<PlayButtons selection={{ kind: 'query', query: FAVOURITES }} quiet />}>
          <QueryTracks query={FAVOURITES} />
        </Section>
      )}
    </>
  );
}

export function HistoryPage(): ReactNode {
  const rows = useRows(queries.library.history, {});
  return (
    <>
      <PageHead title="History" detail={!!rows.total && counted(rows.total, 'play')}>
        {!!rows.total && (
          <Button kind="quiet" onPress={() => withUndo('Cleared the history.', api.library.clearHistory())}>
            Clear the history
          </Button>
        )}
      </PageHead>
      {rows.total === 0 ? (
        <BrowseFirst icon={History} title="Nothing played yet" text="What you listen to is listed here." />
      ) : (
        <TrackList
          label="History"
          rows={rows}
          trackOf={({ track }) => track}
          noteOf={({ playedAt }) => moment(playedAt)}
          columns={['cover', 'title', 'artist', 'album', 'note', 'favourite', 'time']}
        />
      )}
    </>
  );
}
