import { Heart } from 'lucide-react';
import type { ReactNode } from 'react';
import type { AlbumDetail, TrackSelection } from '../../core/library/types.ts';
import { BookletLink } from '../booklet/booklet-link.tsx';
import { queries } from '../connection/queries.ts';
import { useAnswer } from '../connection/use-query.ts';
import { IconButton } from '../controls/button.tsx';
import { Backdrop, Cover } from '../controls/cover.tsx';
import { Pending } from '../controls/feedback.tsx';
import { Segments, SelectField } from '../controls/fields.tsx';
import { MenuButton } from '../controls/menu.tsx';
import { rowsOf } from '../lists/rows.ts';
import { Hero } from '../shell/page.tsx';
import { useRemembered } from '../state/view.ts';
import { counted, dotted, duration } from '../words.ts';
import { AlbumFacts } from './album-facts.tsx';
import { headingsOf } from './album-headings.tsx';
import { FormatBadge, NameLinks, PlayButtons } from './parts.tsx';
import { resetGroupingCommand, splitCommand } from './regroup.ts';
import { ALBUM_COLUMNS } from './track-cells.tsx';
import { itself, TrackList } from './track-list.tsx';
import { favourAlbums, revealCommand, selectionMenu } from './track-menu.ts';
import './album.css';

/** More than this do not fit side by side. */
const MOST_SEGMENTS = 3;

function AlbumView({ album }: { album: AlbumDetail }): ReactNode {
  const [versionId, setVersionId] = useRemembered(`version of ${album.id}`, 0);
  const version = album.versions.find(({ id }) => id === versionId) ?? album.versions[0];
  const tracks = version.discs.flatMap((disc) => disc.tracks);
  const selection: TrackSelection = { kind: 'version', id: version.id };
  const VersionChoice = album.versions.length > MOST_SEGMENTS ? SelectField : Segments;
  const links = [
    revealCommand(tracks[0].ref.path),
    album.versions.length > 1 && splitCommand('Make this version an album of its own', selection),
    resetGroupingCommand(album),
  ];
  return (
    <>
      <Backdrop id={album.coverId} />
      <div className="album">
        <Hero
          art={<Cover id={album.coverId} size={380} name={album.title} />}
          kind={album.compilation ? 'Compilation' : 'Album'}
          title={album.title}
          byline={album.artists.length > 0 ? <NameLinks kind="artist" names={album.artists} /> : album.artist}
          facts={
            <>
              <FormatBadge format={version.format} />
              {dotted(
                album.year,
                album.genre,
                version.discs.length > 1 && counted(version.discs.length, 'disc'),
                counted(tracks.length, 'track'),
                duration(version.seconds),
              )}
            </>
          }
        >
          <PlayButtons selection={selection} />
          <BookletLink albumId={album.id} versionId={version.id} />
          <span className="cluster">
            <IconButton
              icon={Heart}
              label="Favourite album"
              aria-pressed={album.favourite}
              onPress={() => favourAlbums([album.id], !album.favourite)}
            />
            <MenuButton
              label="Album actions"
              menu={() => selectionMenu(selection, { links, coverId: album.coverId, name: album.title })}
            />
          </span>
        </Hero>
        <div className="album-body">
          <div className="stack">
            {album.versions.length > 1 && (
              <VersionChoice
                label="Version"
                value={version.id}
                options={album.versions.map(({ id, label }) => [id, label] as const)}
                onChange={setVersionId}
              />
            )}
            {!version.available && (
              <p className="callout warn">
                These files are offline. Connect the drive that holds {version.folder}, and they come back by
                themselves.
              </p>
            )}
            <TrackList
              key={version.id}
              label="Tracks"
              rows={rowsOf(tracks)}
              trackOf={itself}
              whole={selection}
              columns={ALBUM_COLUMNS}
              headings={headingsOf(version)}
            />
          </div>
          <AlbumFacts key={version.id} albumTitle={album.title} version={version} />
        </div>
      </div>
    </>
  );
}

export function AlbumPage({ id }: { id: number }): ReactNode {
  const { data, error } = useAnswer(queries.library.album, { id });
  return data ? <AlbumView album={data} /> : <Pending error={error} />;
}
