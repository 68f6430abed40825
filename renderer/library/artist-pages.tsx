import type { ReactNode } from 'react';
import type { Name, TrackSelection, Work } from '../../core/library/types.ts';
import { queries } from '../connection/queries.ts';
import { useAnswer } from '../connection/use-query.ts';
import { Backdrop, Cover } from '../controls/cover.tsx';
import { Pending } from '../controls/feedback.tsx';
import { MenuButton } from '../controls/menu.tsx';
import { rowsOf } from '../lists/rows.ts';
import { Hero, PageHead, Section } from '../shell/page.tsx';
import { href } from '../state/router.ts';
import { counted, dotted } from '../words.ts';
import { AlbumGrid, useAlbums } from './album-grid.tsx';
import { formatName, NameLinks, PlayButtons } from './parts.tsx';
import { Tile } from './tile.tsx';
import { ALBUM_COLUMNS } from './track-cells.tsx';
import { itself, QueryTracks, TrackList } from './track-list.tsx';
import { selectionMenu } from './track-menu.ts';

function NameHero({ kind, about }: { kind: 'artist' | 'composer'; about: Name }): ReactNode {
  const selection: TrackSelection = { kind, name: about.name };
  return (
    <>
      <Backdrop id={about.coverId} />
      <Hero
        art={<Cover id={about.coverId} size={176} round name={about.name} />}
        kind={kind}
        title={about.name}
        facts={dotted(counted(about.albumCount, 'album'), counted(about.trackCount, 'track'))}
      >
        <PlayButtons selection={selection} />
        <MenuButton menu={() => selectionMenu(selection)} />
      </Hero>
    </>
  );
}

export function ArtistPage({ name }: { name: string }): ReactNode {
  const { data: artist, error } = useAnswer(queries.library.artist, { name });
  if (!artist) return <Pending error={error} />;
  return (
    <>
      <NameHero kind="artist" about={artist} />
      {Object.entries({ Albums: artist.albums, 'Appears on': artist.appearsOn })
        .filter(([, albums]) => albums.length > 0)
        .map(([title, albums]) => (
          <Section key={title} title={title}>
            <AlbumGrid label={title} rows={rowsOf(albums)} />
          </Section>
        ))}
      <Section title="Tracks">
        <QueryTracks query={{ filter: { artist: name }, sort: 'album' }} />
      </Section>
    </>
  );
}

export function WorkTiles({ works, withComposer }: { works: Work[]; withComposer?: boolean }): ReactNode {
  if (works.length === 0) return null;
  return (
    <Section title="Works">
      <div className="tiles">
        {works.map(({ composer, title, coverId, movementCount, recordingCount }) => (
          <Tile
            key={`${composer}\n${title}`}
            href={href('work', composer, title)}
            coverId={coverId}
            title={title}
            detail={dotted(
              withComposer ? composer : counted(movementCount, 'movement'),
              counted(recordingCount, 'recording'),
            )}
            tracks={{ kind: 'work', composer, title }}
          />
        ))}
      </div>
    </Section>
  );
}

export function ComposerPage({ name }: { name: string }): ReactNode {
  const { data: composer, error } = useAnswer(queries.library.composer, { name });
  const albums = useAlbums({ filter: { composer: name }, sort: 'year' });
  if (!composer) return <Pending error={error} />;
  return (
    <>
      <NameHero kind="composer" about={composer} />
      <WorkTiles works={composer.works} />
      <Section title="Albums">
        <AlbumGrid rows={albums} />
      </Section>
    </>
  );
}

export function WorkPage({ composer, title }: { composer: string; title: string }): ReactNode {
  const { data: work, error } = useAnswer(queries.library.work, { composer, title });
  if (!work) return <Pending error={error} />;
  return (
    <>
      <PageHead title={work.title} detail={<NameLinks kind="composer" names={[work.composer]} />} />
      {work.recordings.map(({ album, movements }) => {
        const selection: TrackSelection = { kind: 'tracks', ids: movements.map(({ id }) => id) };
        return (
          <section key={album.id} className="section" aria-label={`${album.artist}, ${album.title}`}>
            <div className="section-head">
              <Tile
                href={href('album', album.id)}
                coverId={album.coverId}
                title={album.artist}
                detail={dotted(album.title, album.year, formatName(album.format))}
                tracks={selection}
              />
              <div className="cluster">
                <PlayButtons selection={selection} quiet />
              </div>
            </div>
            <TrackList
              label="Movements"
              rows={rowsOf(movements)}
              trackOf={itself}
              whole={selection}
              columns={ALBUM_COLUMNS}
              headings={new Map()}
            />
          </section>
        );
      })}
    </>
  );
}
