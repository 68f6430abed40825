import { Heart } from 'lucide-react';
import type { ReactNode } from 'react';
import type { AlbumDetail, AlbumVersion, TrackSelection } from '../../core/library/types.ts';
import { api } from '../connection/api.ts';
import { queries } from '../connection/queries.ts';
import { useAnswer } from '../connection/use-query.ts';
import { IconButton } from '../controls/button.tsx';
import { Backdrop, Cover } from '../controls/cover.tsx';
import { Pending } from '../controls/feedback.tsx';
import { Segments } from '../controls/fields.tsx';
import { MenuButton } from '../controls/menu.tsx';
import { rowsOf } from '../lists/rows.ts';
import { Hero } from '../shell/page.tsx';
import { href } from '../state/router.ts';
import { useRemembered } from '../state/view.ts';
import { counted, dotted, duration } from '../words.ts';
import { FormatBadge, NameLinks, PlayButtons } from './parts.tsx';
import { ALBUM_COLUMNS } from './track-cells.tsx';
import { itself, TrackList } from './track-list.tsx';
import { revealCommand, selectionMenu } from './track-menu.ts';

/** A heading for each disc, where there are several, and for each run of tracks from one work. */
function headingsOf({ discs }: AlbumVersion): Map<number, ReactNode[]> {
  const headings = new Map<number, ReactNode[]>();
  let index = 0;
  for (const disc of discs) {
    for (const [position, { work, composer, composers }] of disc.tracks.entries()) {
      const above: ReactNode[] = [];
      const previous = disc.tracks[position - 1];
      if (position === 0 && discs.length > 1)
        above.push(<span className="eyebrow clipped">{dotted(`Disc ${disc.number}`, disc.title)}</span>);
      if (work && (work !== previous?.work || composer !== previous.composer)) {
        above.push(
          <>
            <a className="work-heading clipped" href={composers[0] && href('work', composers[0], work)}>
              {work}
            </a>
            <span className="note clipped">
              <NameLinks kind="composer" names={composers} />
            </span>
          </>,
        );
      }
      if (above.length > 0) headings.set(index, above);
      index++;
    }
  }
  return headings;
}

function AlbumView({ album }: { album: AlbumDetail }): ReactNode {
  const [versionId, setVersionId] = useRemembered(`version of ${album.id}`, 0);
  const version = album.versions.find(({ id }) => id === versionId) ?? album.versions[0];
  const tracks = version.discs.flatMap((disc) => disc.tracks);
  const selection: TrackSelection = { kind: 'version', id: version.id };
  return (
    <>
      <Backdrop id={album.coverId} />
      <Hero
        art={<Cover id={album.coverId} size={264} name={album.title} />}
        kind={album.compilation ? 'Compilation' : 'Album'}
        title={album.title}
        byline={album.artists.length > 0 ? <NameLinks kind="artist" names={album.artists} /> : album.artist}
        facts={
          <>
            <FormatBadge format={version.format} />
            {dotted(album.year, album.genre, counted(tracks.length, 'track'), duration(version.seconds))}
          </>
        }
      >
        <PlayButtons selection={selection} />
        <IconButton
          icon={Heart}
          label="Favourite album"
          aria-pressed={album.favourite}
          onPress={() => api.library.favourAlbums({ ids: [album.id], favourite: !album.favourite })}
        />
        <MenuButton
          label="Album actions"
          menu={() => selectionMenu(selection, { links: [revealCommand(tracks[0].ref.path)], coverId: album.coverId })}
        />
      </Hero>
      <div className="stack">
        {album.versions.length > 1 && (
          <Segments
            label="Version"
            value={version.id}
            options={album.versions.map(({ id, label }) => [id, label])}
            onChange={setVersionId}
          />
        )}
        {!version.available && (
          <p className="callout warn">
            These files are offline. Connect the drive that holds {version.folder}, and they come back by themselves.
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
        <p className="note clipped">{dotted(version.label, version.folder)}</p>
      </div>
    </>
  );
}

export function AlbumPage({ id }: { id: number }): ReactNode {
  const { data, error } = useAnswer(queries.library.album, { id });
  return data ? <AlbumView album={data} /> : <Pending error={error} />;
}
