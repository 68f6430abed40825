import { Feather, ListMusic, Search, SearchX, Users } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Filter, SearchResults } from '../../core/library/types.ts';
import { queries } from '../connection/queries.ts';
import { useAnswer } from '../connection/use-query.ts';
import { Button } from '../controls/button.tsx';
import { Pending } from '../controls/feedback.tsx';
import { Segments } from '../controls/fields.tsx';
import { rowsOf } from '../lists/rows.ts';
import { PageHead, Section } from '../shell/page.tsx';
import { href } from '../state/router.ts';
import { useRemembered } from '../state/view.ts';
import { counted, dotted } from '../words.ts';
import { AlbumGrid, useAlbums } from './album-grid.tsx';
import { WorkTiles } from './artist-pages.tsx';
import { FilterButton, filterCount, NothingMatches } from './filters.tsx';
import { Tile } from './tile.tsx';
import { itself, QueryTracks, TrackList } from './track-list.tsx';
import { BrowseFirst } from './track-pages.tsx';

type Scope = 'best' | 'albums' | 'tracks';

function BestMatches({ results, onScope }: { results: SearchResults; onScope: (scope: Scope) => void }): ReactNode {
  const { albums, tracks, works, playlists } = results;
  const names = [
    ...results.artists.map((name) => ({ ...name, kind: 'artist' as const })),
    ...results.composers.map((name) => ({ ...name, kind: 'composer' as const })),
  ];
  const ids = tracks.items.map(({ id }) => id);
  const showAll = (scope: 'albums' | 'tracks'): ReactNode =>
    results[scope].total > results[scope].items.length && (
      <Button kind="quiet" onPress={() => onScope(scope)}>
        All {results[scope].total.toLocaleString('en')} {scope}
      </Button>
    );
  return (
    <>
      {names.length + playlists.length > 0 && (
        <div className="tiles section">
          {names.map(({ kind, name, coverId, albumCount }) => (
            <Tile
              key={kind + name}
              href={href(kind, name)}
              coverId={coverId}
              icon={kind === 'artist' ? Users : Feather}
              round
              title={name}
              detail={dotted(kind === 'artist' ? 'Artist' : 'Composer', counted(albumCount, 'album'))}
              tracks={{ kind, name }}
            />
          ))}
          {playlists.map(({ id, name, coverIds }) => (
            <Tile
              key={id}
              href={href('playlist', id)}
              coverId={coverIds[0]}
              icon={ListMusic}
              title={name}
              detail="Playlist"
              tracks={{ kind: 'playlist', id }}
            />
          ))}
        </div>
      )}
      {albums.total > 0 && (
        <Section title="Albums" actions={showAll('albums')}>
          <AlbumGrid rows={rowsOf(albums.items)} />
        </Section>
      )}
      <WorkTiles works={works} withComposer />
      {tracks.total > 0 && (
        <Section title="Tracks" actions={showAll('tracks')}>
          <TrackList
            key={ids.join()}
            label="Tracks"
            rows={rowsOf(tracks.items)}
            trackOf={itself}
            whole={{ kind: 'tracks', ids }}
            headings={new Map()}
          />
        </Section>
      )}
    </>
  );
}

function AllAlbums({ filter }: { filter: Filter }): ReactNode {
  return <AlbumGrid rows={useAlbums({ filter })} />;
}

function Results({ words }: { words: string }): ReactNode {
  const [filter, setFilter] = useRemembered<Filter>('search-filter', {});
  const [scope, setScope] = useRemembered<Scope>(`search-scope ${words}`, 'best');
  const { data: results, error } = useAnswer(
    queries.library.search,
    { words, filter, limit: 10 },
    {
      keepPrevious: true,
    },
  );
  if (!results) return <Pending error={error} />;

  const { albums, tracks, ...lists } = results;
  let found: ReactNode = <BestMatches results={results} onScope={setScope} />;
  if (albums.total + tracks.total + Object.values(lists).flat().length === 0) {
    found =
      filterCount(filter) > 0 ? (
        <NothingMatches onChange={setFilter} />
      ) : (
        <BrowseFirst
          icon={SearchX}
          title={`Nothing found for “${words}”`}
          text="Try fewer words, or only the start of one."
        />
      );
  } else if (scope === 'albums') found = <AllAlbums filter={{ ...filter, words }} />;
  else if (scope === 'tracks') found = <QueryTracks query={{ filter: { ...filter, words } }} />;
  return (
    <>
      <PageHead
        title="Search"
        detail={<span role="status">{dotted(counted(albums.total, 'album'), counted(tracks.total, 'track'))}</span>}
      >
        <FilterButton filter={filter} onChange={setFilter} />
        <Segments<Scope>
          label="Show"
          value={scope}
          options={[
            ['best', 'Best matches'],
            ['albums', 'Albums'],
            ['tracks', 'Tracks'],
          ]}
          onChange={setScope}
        />
      </PageHead>
      {found}
    </>
  );
}

export function SearchPage({ words }: { words: string }): ReactNode {
  if (words.trim()) return <Results words={words.trim()} />;
  return (
    <>
      <PageHead title="Search" />
      <BrowseFirst
        icon={Search}
        title="Search your library"
        text="Type part of a title, an artist, a composer or a work."
      />
    </>
  );
}
