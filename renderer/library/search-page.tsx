import { ListMusic, Play, Search, SearchX } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Filter, Person, SearchResults } from '../../core/library/types.ts';
import { queries } from '../connection/queries.ts';
import { useAnswer } from '../connection/use-query.ts';
import { Button, IconButton } from '../controls/button.tsx';
import { Pending } from '../controls/feedback.tsx';
import { Segments } from '../controls/fields.tsx';
import { rowsOf } from '../lists/rows.ts';
import { playNow } from '../player/commands.ts';
import { PageHead, Section } from '../shell/page.tsx';
import { href } from '../state/router.ts';
import { useRemembered } from '../state/view.ts';
import { counted, dotted } from '../words.ts';
import { AlbumGrid, useAlbums } from './album-grid.tsx';
import { FilterButton, filterCount, NothingMatches } from './filters.tsx';
import { rolesInWords } from './person-page.tsx';
import { Tile, type TileProps } from './tile.tsx';
import { itself, QueryTracks, TrackList } from './track-list.tsx';
import { BrowseFirst } from './track-pages.tsx';
import { WorkTiles } from './work-page.tsx';

type Scope = 'best' | 'albums' | 'tracks';

/** The one thing that the words most likely mean, as a tile. */
function topResult({ best, people, albums, works, tracks }: SearchResults): TileProps | undefined {
  if (best?.kind === 'person') return personTile(people[best.index]);
  if (best?.kind === 'album') {
    const { id, coverId, title, artist, year } = albums.items[best.index];
    return {
      href: href('album', id),
      coverId,
      title,
      detail: artist,
      more: dotted('Album', year),
      tracks: { kind: 'albums', ids: [id] },
    };
  }
  if (best?.kind === 'work') {
    const { composer, title, coverId, recordingCount } = works[best.index];
    const more = dotted('Work', counted(recordingCount, 'recording'));
    return {
      href: href('work', composer, title),
      coverId,
      title,
      detail: composer,
      more,
      tracks: { kind: 'work', composer, title },
    };
  }
  if (best?.kind !== 'track') return undefined;
  const { id, albumId, coverId, title, artist, album } = tracks.items[best.index];
  return {
    href: href('album', albumId),
    coverId,
    title,
    detail: artist,
    more: dotted('Track', album),
    tracks: { kind: 'tracks', ids: [id] },
  };
}

function personTile({ name, coverId, roles, albumCount }: Person): TileProps {
  const detail = dotted(rolesInWords(roles), counted(albumCount, 'album'));
  return { href: href('person', name), coverId, round: true, title: name, detail, tracks: { kind: 'person', name } };
}

function BestMatches({ results, onScope }: { results: SearchResults; onScope: (scope: Scope) => void }): ReactNode {
  const { albums, tracks, works, playlists, best } = results;
  const top = topResult(results);
  const people = results.people.filter((_, index) => best?.kind !== 'person' || index !== best.index);
  const ids = tracks.items.map(({ id }) => id);
  const showAll = (scope: 'albums' | 'tracks', shown: number): ReactNode =>
    results[scope].total > shown && (
      <Button kind="quiet" onPress={() => onScope(scope)}>
        All {results[scope].total.toLocaleString('en')} {scope}
      </Button>
    );
  return (
    <>
      {top && (
        <section className="section feature top-result" aria-label="Best match">
          <Tile {...top} size={96} />
          <IconButton
            icon={Play}
            className="feature-play"
            label={`Play the best match, ${top.title}`}
            onPress={() => playNow(top.tracks)}
          />
        </section>
      )}
      {people.length + playlists.length > 0 && (
        <div className="tiles section">
          {people.map((person) => (
            <Tile key={person.name} {...personTile(person)} />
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
      <WorkTiles title="Works" works={works} withComposer />
      {albums.total > 0 && (
        <Section title="Albums" actions={showAll('albums', albums.items.length)}>
          <AlbumGrid rows={rowsOf(albums.items)} />
        </Section>
      )}
      {tracks.total > 0 && (
        <Section title="Tracks" actions={showAll('tracks', ids.length)}>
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

  const { albums, tracks, people, works, playlists, corrected } = results;
  const meant = { ...filter, words: corrected ?? words };
  let found: ReactNode = <BestMatches results={results} onScope={setScope} />;
  if (albums.total + tracks.total + people.length + works.length + playlists.length === 0) {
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
  } else if (scope === 'albums') found = <AllAlbums filter={meant} />;
  else if (scope === 'tracks') found = <QueryTracks query={{ filter: meant }} />;
  return (
    <>
      <PageHead
        title="Search"
        detail={
          <span role="status">
            {dotted(
              corrected && `Showing “${corrected}”`,
              counted(albums.total, 'album'),
              counted(tracks.total, 'track'),
            )}
          </span>
        }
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
        text="Type part of a title, a name, a work or a catalogue number."
      />
    </>
  );
}
