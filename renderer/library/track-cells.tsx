import { CloudOff, Play, Volume2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Role } from '../../core/formats/tags/roles.ts';
import type { Track, TrackSort } from '../../core/library/types.ts';
import { IconButton } from '../controls/button.tsx';
import { Cover } from '../controls/cover.tsx';
import { href } from '../state/router.ts';
import { clock, day, dotted, fileName } from '../words.ts';
import { FavouriteButton, FormatText, NameLinks, Stars } from './parts.tsx';

interface RowFacts {
  current: boolean;
  play(): Promise<unknown>;
  /** What the `note` column says. */
  note?: string;
}

interface ColumnSpec {
  heading: string;
  sort?: TrackSort;
  /** It holds text of any length, and the listener may set its width. */
  sizable?: boolean;
  cell(track: Track, row: RowFacts): ReactNode;
}

/** The first cell turns into a play button under the pointer, and marks the track that is playing. */
function lead(resting: ReactNode, track: Track, row: RowFacts): ReactNode {
  let shown = resting;
  if (row.current) shown = <Volume2 role="img" aria-label="Playing" />;
  else if (!track.available) shown = <CloudOff role="img" aria-label="Offline" />;
  return (
    <>
      <span className="resting">{shown}</span>
      <IconButton icon={Play} label={`Play ${track.title}`} tabIndex={-1} onPress={() => row.play()} />
    </>
  );
}

/** Where a title is too long, its work is cut short before its movement, which is what tells the rows apart. */
function titled(title: string, track: Track, under: string): ReactNode {
  const { movement } = track;
  const work = movement && title.endsWith(movement) ? title.slice(0, -movement.length) : '';
  return (
    <>
      <span
        className={work ? 'track-title parted' : 'clipped track-title'}
        title={track.available ? title : `Offline: ${track.ref.path}`}
      >
        {work
          ? [work, movement].map((part, index) => (
              <span key={index} className="clipped">
                {part}
              </span>
            ))
          : title}
      </span>
      <span className="clipped under-title">{dotted(work && track.work, under)}</span>
    </>
  );
}

const guestArtist = (track: Track): string => (track.artist === track.albumArtist ? '' : track.artist);

function credited({ credits }: Track, role: Role): ReactNode {
  return (
    <NameLinks
      names={[...new Set(credits.filter((credit) => credit.role === role).map(({ name }) => name))]}
      tabIndex={-1}
    />
  );
}

const SPECS = {
  number: { heading: 'Number', cell: (track, row) => lead(track.number ?? track.position ?? '–', track, row) },
  cover: {
    heading: 'Cover',
    cell: (track, row) => lead(<Cover id={track.coverId} size={32} name={track.album} />, track, row),
  },
  title: { heading: 'Title', sort: 'title', sizable: true, cell: (track) => titled(track.title, track, track.artist) },
  /** The title as it reads under its work's heading. */
  movement: {
    heading: 'Title',
    cell: (track) => titled((track.work && track.movement) || track.title, track, guestArtist(track)),
  },
  artist: {
    heading: 'Artist',
    sort: 'artist',
    sizable: true,
    cell: (track) => <NameLinks kind="artist" names={track.artists} tabIndex={-1} />,
  },
  guest: {
    heading: 'Artist',
    cell: (track) => guestArtist(track) && <NameLinks kind="artist" names={track.artists} tabIndex={-1} />,
  },
  album: {
    heading: 'Album',
    sort: 'album',
    sizable: true,
    cell: (track) => (
      <a href={href('album', track.albumId)} tabIndex={-1} draggable={false}>
        {track.album}
      </a>
    ),
  },
  composer: {
    heading: 'Composer',
    sort: 'composer',
    sizable: true,
    cell: (track) => <NameLinks kind="composer" names={track.composers} tabIndex={-1} />,
  },
  conductor: { heading: 'Conductor', sizable: true, cell: (track) => credited(track, 'conductor') },
  ensemble: { heading: 'Ensemble', sizable: true, cell: (track) => credited(track, 'ensemble') },
  soloist: { heading: 'Soloists', sizable: true, cell: (track) => credited(track, 'soloist') },
  label: { heading: 'Label', sizable: true, cell: (track) => track.recordLabel },
  catalogue: { heading: 'Catalogue number', sizable: true, cell: (track) => track.catalogueNumber },
  work: { heading: 'Work', sizable: true, cell: (track) => track.work },
  genre: { heading: 'Genre', sort: 'genre', sizable: true, cell: (track) => track.genre },
  path: {
    heading: 'File',
    sort: 'path',
    sizable: true,
    cell: ({ ref }) => <span title={ref.path}>{fileName(ref.path)}</span>,
  },
  added: { heading: 'Added', sort: 'added', cell: (track) => day(track.addedAt) },
  played: { heading: 'Last played', sort: 'played', cell: (track) => track.lastPlayedAt && day(track.lastPlayedAt) },
  year: { heading: 'Year', sort: 'year', cell: (track) => track.year },
  format: { heading: 'Format', sort: 'format', cell: (track) => <FormatText format={track.format} /> },
  plays: { heading: 'Plays', sort: 'plays', cell: (track) => track.plays || '' },
  note: { heading: 'Played', cell: (_, row) => row.note },
  rating: { heading: 'Rating', sort: 'rating', cell: (track) => <Stars track={track} inRow /> },
  favourite: { heading: 'Favourite', cell: (track) => <FavouriteButton track={track} inRow /> },
  time: { heading: 'Time', sort: 'seconds', cell: (track) => clock(track.seconds) },
} satisfies Record<string, ColumnSpec>;

export type Column = keyof typeof SPECS;
export const COLUMNS: Record<Column, ColumnSpec> = SPECS;

/** Those that the listener chooses from, in the order in which they stand. */
export const OFFERED_COLUMNS: Column[] = [
  'cover',
  'number',
  'title',
  'artist',
  'album',
  'composer',
  'work',
  'conductor',
  'ensemble',
  'soloist',
  'label',
  'catalogue',
  'genre',
  'path',
  'year',
  'format',
  'added',
  'played',
  'plays',
  'rating',
  'favourite',
  'time',
];

export const LIST_COLUMNS: Column[] = [
  'cover',
  'title',
  'artist',
  'album',
  'year',
  'format',
  'plays',
  'rating',
  'favourite',
  'time',
];
export const ALBUM_COLUMNS: Column[] = ['number', 'movement', 'guest', 'rating', 'favourite', 'time'];
