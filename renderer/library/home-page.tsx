import { Play, Shuffle } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Album, AlbumSort, TrackSelection } from '../../core/library/types.ts';
import { queries } from '../connection/queries.ts';
import { useAnswer } from '../connection/use-query.ts';
import { Button, IconButton } from '../controls/button.tsx';
import { Pending } from '../controls/feedback.tsx';
import { rowsOf } from '../lists/rows.ts';
import { playNow } from '../player/commands.ts';
import { PageHead, Section } from '../shell/page.tsx';
import { href } from '../state/router.ts';
import { useServer } from '../state/server.ts';
import { usePreference } from '../state/view.ts';
import { counted, dotted, duration } from '../words.ts';
import { AlbumGrid } from './album-grid.tsx';
import { Tile } from './tile.tsx';
import type { Order } from './track-header.tsx';
import './home.css';

type Heard = Album & { resumeIndex: number | null };

const MOST_RESUMABLE = 4;

function ResumeCard({ album }: { album: Heard }): ReactNode {
  const { id, title, resumeIndex, trackCount } = album;
  const selection: TrackSelection = { kind: 'albums', ids: [id] };
  return (
    <li className="feature">
      <Tile
        href={href('album', id)}
        coverId={album.coverId}
        size={96}
        title={title}
        detail={album.artist}
        more={resumeIndex === null ? 'Heard to the end' : `Next: track ${resumeIndex + 1} of ${trackCount}`}
        tracks={selection}
      />
      <IconButton
        icon={Play}
        className="feature-play"
        label={resumeIndex === null ? `Play ${title} again` : `Go on with ${title}`}
        onPress={() => playNow(selection, { startIndex: resumeIndex ?? 0 })}
      />
    </li>
  );
}

function Shelf({
  title,
  albums,
  lines = 1,
  children,
}: {
  title: string;
  albums: Album[];
  lines?: number;
  children?: ReactNode;
}): ReactNode {
  if (albums.length === 0) return null;
  return (
    <Section title={title} actions={children}>
      <AlbumGrid label={title} rows={rowsOf(albums)} lineLimit={lines} />
    </Section>
  );
}

export function HomePage(): ReactNode {
  const { data: home, error } = useAnswer(queries.library.home, undefined);
  const { albums, tracks, seconds } = useServer((server) => server.library.counts);
  const [, setAlbumOrder] = usePreference<Order<AlbumSort> | null>('album-order', null);
  if (!home) return <Pending error={error} />;
  const alone = home.continue.length + home.forgotten.length + home.favourites.length === 0;
  return (
    <>
      <PageHead title="Home" detail={dotted(counted(albums, 'album'), counted(tracks, 'track'), duration(seconds))}>
        <Button
          kind="quiet"
          icon={Shuffle}
          onPress={() => playNow({ kind: 'query', query: {} }, { shuffle: true, shuffleBy: 'album' })}
        >
          Shuffle the albums
        </Button>
      </PageHead>
      {home.continue.length > 0 && (
        <Section title="Go on listening">
          <ul className="features">
            {home.continue.slice(0, MOST_RESUMABLE).map((album) => (
              <ResumeCard key={album.id} album={album} />
            ))}
          </ul>
        </Section>
      )}
      <Shelf
        title="Recently added"
        albums={home.added}
        lines={alone ? 3 : matchMedia('(width < 760px)').matches ? 2 : 1}
      >
        <a
          className="button quiet"
          href={href('albums')}
          onClick={() => setAlbumOrder({ sort: 'added', descending: true })}
        >
          All albums
        </a>
      </Shelf>
      <Shelf title="Not heard for long" albums={home.forgotten} />
      <Shelf title="Favourites" albums={home.favourites}>
        <a className="button quiet" href={href('favourites')}>
          All favourites
        </a>
      </Shelf>
    </>
  );
}
