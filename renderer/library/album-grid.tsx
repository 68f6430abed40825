import type { ReactNode } from 'react';
import type { Album, AlbumQuery } from '../../core/library/types.ts';
import { queries } from '../connection/queries.ts';
import { Cover } from '../controls/cover.tsx';
import { CardGrid, type Card } from '../lists/card-grid.tsx';
import type { Letter } from '../lists/letter-index.tsx';
import { useRows, type Rows } from '../lists/rows.ts';
import { href } from '../state/router.ts';
import { dotted } from '../words.ts';
import { FormatText } from './parts.tsx';
import { albumsMenu } from './track-menu.ts';

export function useAlbums(query: AlbumQuery): Rows<Album> {
  return useRows(queries.library.albums, query);
}

function albumCard(album: Album, size: number): Card {
  const more = dotted(
    album.year,
    album.versionCount > 1 && `${album.versionCount} versions`,
    !album.available && 'Offline',
  );
  return {
    href: href('album', album.id),
    art: <Cover id={album.coverId} size={size > 256 ? 512 : 256} name={album.title} />,
    title: album.title,
    lines: [
      album.artist,
      <>
        <FormatText format={album.format} />
        {more && ` · ${more}`}
      </>,
    ],
    tracks: { kind: 'albums', ids: [album.id] },
    dimmed: !album.available,
  };
}

interface AlbumGridProps {
  label?: string;
  rows: Rows<Album>;
  cardWidth?: number;
  lineLimit?: number;
  letters?: Letter[];
}

export function AlbumGrid({ label = 'Albums', rows, ...layout }: AlbumGridProps): ReactNode {
  if (rows.error) return <p className="callout bad">{rows.error}</p>;
  return (
    <CardGrid
      label={label}
      rows={rows}
      {...layout}
      card={albumCard}
      lineCount={2}
      menu={albumsMenu}
      many={{ noun: 'album', tracks: (albums) => ({ kind: 'albums', ids: albums.map(({ id }) => id) }) }}
    />
  );
}
