import { Disc3, ListOrdered, ListX, Play, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { TrackSelection } from '../../core/library/types.ts';
import type { QueueEntry } from '../../core/playback/types.ts';
import { api } from '../connection/api.ts';
import { queries } from '../connection/queries.ts';
import { Button, IconButton } from '../controls/button.tsx';
import { Cover } from '../controls/cover.tsx';
import { Empty } from '../controls/feedback.tsx';
import { MenuButton, type MenuGroups } from '../controls/menu.tsx';
import { enqueue, keepingCommands, revealCommand } from '../library/track-menu.ts';
import { useTrackDrop } from '../lists/drag.ts';
import { RowList, type RowEditing } from '../lists/row-list.tsx';
import { useRows, type Rows } from '../lists/rows.ts';
import { Scroller } from '../lists/scroller.tsx';
import { includes, type Span } from '../lists/spans.ts';
import { go } from '../state/router.ts';
import { useServer } from '../state/server.ts';
import { togglePanel } from '../state/view.ts';
import { clock, counted } from '../words.ts';
import { EntryLines } from './queue-entry.tsx';
import { queueMenu, QueueModes } from './queue-tools.tsx';
import './queue-panel.css';

const keysOf = (entries: QueueEntry[]): number[] => entries.map(({ key }) => key);

/** Files that are played from outside the library are left out. */
const tracksOf = (entries: QueueEntry[]): TrackSelection => ({
  kind: 'tracks',
  ids: entries.flatMap(({ id }) => id ?? []),
});

function editingOf(rows: Rows<QueueEntry>): RowEditing {
  const total = rows.total ?? 0;
  const keyAt = async (index: number): Promise<number | null> =>
    index < total ? (await rows.read([{ start: index, end: index + 1 }]))[0].key : null;
  return {
    remove: async (spans) => api.queue.remove({ keys: keysOf(await rows.read(spans)) }),
    async move(spans, target) {
      let staying = target;
      while (includes(spans, staying)) staying++;
      await api.queue.move({ keys: keysOf(await rows.read(spans)), beforeKey: await keyAt(staying) });
    },
    insert: async (selection, target) =>
      api.player.play({ selection, when: 'last', beforeKey: (await keyAt(target)) ?? undefined }),
  };
}

function Entries({ rows }: { rows: Rows<QueueEntry> }): ReactNode {
  const current = useServer((server) => server.player.index);
  const editing = editingOf(rows);

  async function menu(spans: Span[]): Promise<MenuGroups> {
    const entries = await rows.read(spans);
    const [{ key, albumId, info }] = entries;
    return [
      [{ label: 'Play from here', icon: Play, run: () => api.queue.jump({ key }) }],
      entries.some(({ id }) => id !== undefined) ? await keepingCommands(tracksOf(entries)) : [],
      [
        albumId !== undefined && { label: 'Go to the album', icon: Disc3, run: () => go('album', albumId) },
        revealCommand(info.ref.path),
      ],
      [{ label: 'Remove from the queue', icon: ListX, run: () => editing.remove(spans) }],
    ];
  }

  return (
    <RowList
      label="Queue"
      rows={rows}
      rowHeight={52}
      initialRow={Math.max(0, current)}
      rowClass={(_, index) => (index === current ? 'current' : index < current ? 'past' : '')}
      cells={(entry, index) => (
        <>
          <div role="gridcell" className="queue-entry">
            <Cover id={entry.coverId} size={38} name={entry.info.tags.album} />
            <span>
              <EntryLines entry={entry} />
              {index === current && <span className="spoken">Playing</span>}
            </span>
          </div>
          <div role="gridcell" className="cell-time">
            {clock(entry.info.seconds)}
          </div>
        </>
      )}
      onActivate={({ key }) => api.queue.jump({ key })}
      menu={menu}
      tracksAt={async (spans) => tracksOf(await rows.read(spans))}
      editing={editing}
    />
  );
}

/** Takes the focus when the panel opens, and gives it back when it closes. */
function borrowFocus(panel: HTMLElement): () => void {
  const before = document.activeElement as HTMLElement | null;
  panel.focus();
  return () => {
    if (panel.contains(document.activeElement)) before?.focus();
  };
}

export function QueuePanel(): ReactNode {
  const rows = useRows(queries.queue.page, {});
  const { total } = rows;
  return (
    <aside
      className="queue-panel"
      aria-label="Queue"
      tabIndex={-1}
      ref={borrowFocus}
      {...useTrackDrop((selection) => enqueue(selection, 'last'))}
    >
      <div className="queue-head">
        <h2>Queue</h2>
        {!!total && (
          <>
            <span className="note clipped">{counted(total, 'track')}</span>
            <Button kind="quiet" onPress={() => api.queue.clear()}>
              Clear
            </Button>
          </>
        )}
        <MenuButton label="Queue actions" menu={queueMenu} />
        <IconButton icon={X} label="Close the queue" onPress={() => togglePanel('queue')} />
      </div>
      <QueueModes />
      <Scroller className="queue-body">
        {total === 0 && (
          <Empty icon={ListOrdered} title="The queue is empty" text="Play an album, or drag music here." />
        )}
        {!!total && <Entries rows={rows} />}
      </Scroller>
    </aside>
  );
}
