import type { ReactNode } from 'react';
import type { Album } from '../../core/library/types.ts';
import { Cover } from '../controls/cover.tsx';
import type { Letter } from '../lists/letter-index.tsx';
import { RowList } from '../lists/row-list.tsx';
import type { Rows } from '../lists/rows.ts';
import { go, href } from '../state/router.ts';
import { dotted, duration } from '../words.ts';
import { formatName, FormatText } from './parts.tsx';
import { albumsMenu } from './track-menu.ts';
import './album-list.css';

const CELLS: [column: string, heading: string, cell: (album: Album) => ReactNode][] = [
  ['art', 'Cover', (album) => <Cover id={album.coverId} size={44} name={album.title} />],
  [
    'title text',
    'Album',
    (album) => (
      <>
        <a className="clipped track-title" href={href('album', album.id)} tabIndex={-1} draggable={false}>
          {album.title}
        </a>
        <span className="clipped under-title">{dotted(album.artist, album.year, formatName(album.format))}</span>
      </>
    ),
  ],
  ['artist text', 'Artist', (album) => album.artist],
  ['genre text', 'Genre', (album) => album.genre],
  ['year', 'Year', (album) => album.year],
  ['format', 'Format', (album) => <FormatText format={album.format} />],
  ['plays', 'Tracks', (album) => album.trackCount],
  ['added', 'Length', (album) => duration(album.seconds)],
];

/** Albums as rows, for those who know their collection by name. */
export function AlbumList({ rows, letters }: { rows: Rows<Album>; letters?: Letter[] }): ReactNode {
  if (rows.error) return <p className="callout bad">{rows.error}</p>;
  return (
    <RowList
      label="Albums"
      noun="album"
      rows={rows}
      letters={letters}
      rowHeight={58}
      header={
        <div role="row" aria-rowindex={1} className="row header-row">
          {CELLS.map(([column, heading]) => (
            <div key={column} role="columnheader" className={`cell-${column}`}>
              <span className={column === 'art' ? 'spoken' : undefined}>{heading}</span>
            </div>
          ))}
          <div role="columnheader" className="cell-menu">
            <span className="spoken">Actions</span>
          </div>
        </div>
      }
      rowClass={(album) => (album.available ? '' : 'offline')}
      cells={(album) =>
        CELLS.map(([column, , cell]) => (
          <div key={column} role="gridcell" className={`cell-${column}`}>
            {cell(album)}
          </div>
        ))
      }
      onActivate={async (album) => go('album', album.id)}
      menu={async (spans) => albumsMenu(await rows.read(spans))}
      tracksAt={async (spans) => ({ kind: 'albums', ids: (await rows.read(spans)).map(({ id }) => id) })}
    />
  );
}
