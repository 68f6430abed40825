import { Feather, Shapes, Users } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Name, NameQuery } from '../../core/library/types.ts';
import { queries } from '../connection/queries.ts';
import { Cover } from '../controls/cover.tsx';
import { Empty } from '../controls/feedback.tsx';
import { Segments, type Options } from '../controls/fields.tsx';
import { CardGrid } from '../lists/card-grid.tsx';
import { useRows, type Rows } from '../lists/rows.ts';
import { PageHead } from '../shell/page.tsx';
import { href } from '../state/router.ts';
import { usePreference } from '../state/view.ts';
import { counted } from '../words.ts';
import { SortControl } from './filters.tsx';
import type { Order } from './track-header.tsx';
import { selectionMenu } from './track-menu.ts';

const KINDS = {
  artist: { title: 'Artists', icon: Users, list: queries.library.artists },
  composer: { title: 'Composers', icon: Feather, list: queries.library.composers },
  genre: { title: 'Genres', icon: Shapes, list: queries.library.genres },
};

type Kind = keyof typeof KINDS;
type Sort = NonNullable<NameQuery['sort']>;

const SORTS: Options<Sort> = [
  ['name', 'By name'],
  ['albums', 'By albums'],
  ['tracks', 'By tracks'],
];

const ARTIST_SCOPES: Options<boolean> = [
  [true, 'Album artists'],
  [false, 'All'],
];

function NameGrid({ kind, rows }: { kind: Kind; rows: Rows<Name> }): ReactNode {
  const { title } = KINDS[kind];
  return (
    <CardGrid
      label={title}
      rows={rows}
      lineCount={1}
      centred={kind !== 'genre'}
      card={({ name, coverId, albumCount }) => ({
        href: href(kind, name),
        art: <Cover id={coverId} size={256} round={kind !== 'genre'} name={name} />,
        title: name,
        lines: [counted(albumCount, 'album')],
        tracks: { kind, name },
      })}
      menu={([{ name }]) => selectionMenu({ kind, name })}
    />
  );
}

export function NamesPage({ kind }: { kind: Kind }): ReactNode {
  const { title, icon, list } = KINDS[kind];
  const [order, setOrder] = usePreference<Order<Sort>>(`${kind}-order`, { sort: 'name', descending: false });
  const [albumArtists, setAlbumArtists] = usePreference('album-artists-only', false);
  const query = { ...order, albumArtistsOnly: kind === 'artist' && albumArtists };
  const rows = useRows(list, query);
  return (
    <>
      <PageHead title={title} detail={rows.total !== undefined && counted(rows.total, kind)}>
        {kind === 'artist' && (
          <Segments label="Show" value={albumArtists} options={ARTIST_SCOPES} onChange={setAlbumArtists} />
        )}
        <SortControl order={order} options={SORTS} onChange={setOrder} />
      </PageHead>
      {rows.total === 0 ? (
        <Empty
          icon={icon}
          title={`No ${kind}s yet`}
          text={`They come from the ${kind} tag. Open an album and choose “Edit tags” to add one.`}
        >
          <a className="button" href={href('albums')}>
            Go to the albums
          </a>
        </Empty>
      ) : (
        <NameGrid kind={kind} rows={rows} />
      )}
    </>
  );
}
