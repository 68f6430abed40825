import { ListX } from 'lucide-react';
import type { CSSProperties, ReactNode } from 'react';
import type { Track, TrackQuery, TrackSelection } from '../../core/library/types.ts';
import { queries } from '../connection/queries.ts';
import type { MenuGroups } from '../controls/menu.tsx';
import type { Letter } from '../lists/letter-index.tsx';
import { RowList, type RowEditing } from '../lists/row-list.tsx';
import { useRows, type Rows } from '../lists/rows.ts';
import { sizeOf, type Span } from '../lists/spans.ts';
import { playNow } from '../player/commands.ts';
import { useServer } from '../state/server.ts';
import { useColumnChoice } from './column-choice.tsx';
import { COLUMNS, type Column } from './track-cells.tsx';
import { TrackHeader, type Sorting } from './track-header.tsx';
import { favourTracks, rateTracks, trackMenu } from './track-menu.ts';
import './track-list.css';

/** Above this, a selection is sent as rows of its list and not as ids. */
const MOST_IDS = 500;

interface TrackListProps<T> {
  label: string;
  rows: Rows<T>;
  trackOf: (item: T) => Track;
  /** The whole list, in its order. Without it, a row plays alone. */
  whole?: TrackSelection;
  /** The default is the listener's choice. */
  columns?: Column[];
  letters?: Letter[];
  noteOf?: (item: T) => string;
  /** With headings, even none, the list has no header. */
  headings?: Map<number, ReactNode[]>;
  sorting?: Sorting;
  editing?: RowEditing;
}

export function TrackList<T>(props: TrackListProps<T>): ReactNode {
  const choice = useColumnChoice();
  const { rows, trackOf, whole, columns = choice.columns, editing } = props;
  function propsOf(column: Column): { className: string; style?: CSSProperties } {
    const width = choice.widths[column];
    const marks = [COLUMNS[column].sizable && 'text', width && 'sized', choice.chosen && !props.columns && 'chosen'];
    const className = [`cell-${column}`, ...marks.filter(Boolean)].join(' ');
    return { className, style: width ? ({ '--width': `${width}px` } as CSSProperties) : undefined };
  }
  const currentId = useServer(({ player }) => (player.state === 'stopped' ? undefined : player.entry?.id));

  async function tracksAt(spans: Span[]): Promise<TrackSelection> {
    if (whole && sizeOf(spans) > MOST_IDS) {
      if (sizeOf(spans) === rows.total) return whole;
      if (whole.kind === 'query') return { ...whole, rows: spans };
    }
    return { kind: 'tracks', ids: (await rows.read(spans)).map((item) => trackOf(item).id) };
  }

  async function firstOf([{ start }]: Span[]): Promise<Track> {
    return trackOf((await rows.read([{ start, end: start + 1 }]))[0]);
  }

  async function menu(spans: Span[]): Promise<MenuGroups> {
    return [
      ...(await trackMenu(await tracksAt(spans), await firstOf(spans), sizeOf(spans) === 1)),
      [editing && { label: 'Remove from the playlist', icon: ListX, run: () => editing.remove(spans) }],
    ];
  }

  async function mark(key: string, spans: Span[]): Promise<unknown> {
    const selection = await tracksAt(spans);
    if (key !== 'f') return rateTracks(selection, Number(key));
    return favourTracks(selection, !(await firstOf(spans)).favourite);
  }

  const play = (item: T, startIndex: number): Promise<unknown> =>
    whole ? playNow(whole, { startIndex }) : playNow({ kind: 'tracks', ids: [trackOf(item).id] });

  return (
    <RowList
      label={props.label}
      rows={rows}
      rowHeight={matchMedia('(pointer: coarse)').matches ? 56 : 40}
      header={!props.headings && <TrackHeader columns={columns} propsOf={propsOf} sorting={props.sorting} />}
      headings={props.headings}
      letters={props.letters}
      rowClass={(item) => (trackOf(item).id === currentId ? 'current' : trackOf(item).available ? '' : 'offline')}
      cells={(item, index) => {
        const track = trackOf(item);
        const facts = { current: track.id === currentId, play: () => play(item, index), note: props.noteOf?.(item) };
        return columns.map((column) => (
          <div key={column} role="gridcell" {...propsOf(column)}>
            {COLUMNS[column].cell(track, facts)}
          </div>
        ));
      }}
      onActivate={play}
      onKey={(key, spans) => (/^[0-5f]$/.test(key) ? mark(key, spans) : undefined)}
      menu={menu}
      tracksAt={tracksAt}
      editing={editing}
    />
  );
}

export const itself = (track: Track): Track => track;

export function useTracks(query: TrackQuery): Rows<Track> {
  return useRows(queries.library.tracks, query);
}

/** The tracks that answer a query, or `empty` if none do. */
export function QueryTracks({
  query,
  sorting,
  letters,
  empty,
}: {
  query: TrackQuery;
  sorting?: Sorting;
  letters?: Letter[];
  empty?: ReactNode;
}): ReactNode {
  const rows = useTracks(query);
  if (rows.error) return <p className="callout bad">{rows.error}</p>;
  if (rows.total === 0) return empty;
  return (
    <TrackList
      label="Tracks"
      rows={rows}
      trackOf={itself}
      whole={{ kind: 'query', query }}
      sorting={sorting}
      letters={letters}
    />
  );
}
