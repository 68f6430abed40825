import { ArrowDown, ArrowUp } from 'lucide-react';
import {
  useEffect,
  useEffectEvent,
  useId,
  useState,
  type DragEvent,
  type KeyboardEvent,
  type MouseEvent,
  type ReactNode,
} from 'react';
import type { TrackSelection } from '../../core/library/types.ts';
import { clamp } from '../clamp.ts';
import { atPointer, below, isMenuKey, MenuButton, openMenu, type MenuGroups } from '../controls/menu.tsx';
import { run } from '../state/notices.ts';
import { counted } from '../words.ts';
import { draggedBy, startDrag } from './drag.ts';
import { LetterIndex, type Letter } from './letter-index.tsx';
import type { Rows } from './rows.ts';
import { useVirtualRows } from './scroller.tsx';
import { SelectionBar } from './selection-bar.tsx';
import { before, between, includes, sizeOf, type Span } from './spans.ts';
import { useSelection } from './use-selection.ts';
import './lists.css';

const HEADING_HEIGHT = 54;
const STEPS = { ArrowUp: -1, ArrowDown: 1, PageUp: -12, PageDown: 12 };

export interface RowEditing {
  remove(spans: Span[]): Promise<unknown>;
  /** `target` is the row before which they go, counted before the move. */
  move(spans: Span[], target: number): Promise<unknown>;
  insert(selection: TrackSelection, target: number): Promise<unknown>;
}

interface RowListProps<T> {
  label: string;
  rows: Rows<T>;
  rowHeight: number;
  /** What a row is, where it is not a track. */
  noun?: string;
  letters?: Letter[];
  header?: ReactNode;
  /** Headings to draw above some of the rows, by index. */
  headings?: Map<number, ReactNode[]>;
  cells(item: T, index: number): ReactNode;
  rowClass(item: T, index: number): string;
  /** A row to bring into view when the list appears. */
  initialRow?: number;
  onActivate(item: T, index: number): Promise<unknown>;
  onKey?(key: string, spans: Span[]): Promise<unknown> | undefined;
  menu(spans: Span[]): Promise<MenuGroups>;
  tracksAt?: (spans: Span[]) => Promise<TrackSelection>;
  editing?: RowEditing;
}

const isOnControl = (event: MouseEvent): boolean =>
  (event.target as Element).closest('a, button, [data-control]') !== null;

/** A virtual list of tracks, with selection, a context menu, dragging and the keyboard. */
export function RowList<T>(props: RowListProps<T>): ReactNode {
  const { rows, rowHeight, headings, editing, tracksAt, initialRow, noun = 'track' } = props;
  const total = rows.total ?? 0;
  const id = useId();
  const [body, setBody] = useState<HTMLElement | null>(null);
  const [dropAt, setDropAt] = useState<number>();
  const selection = useSelection(rows, true);
  const headingsAt = (index: number): ReactNode[] => headings?.get(index) ?? [];
  const layoutKey = [rowHeight, ...[...(headings ?? [])].map(([index, all]) => `${index}x${all.length}`)].join();
  const virtual = useVirtualRows(
    body,
    total,
    (index) => rowHeight + HEADING_HEIGHT * headingsAt(index).length,
    layoutKey,
  );
  const [first, last] = [virtual.visible[0]?.index ?? 0, virtual.visible.at(-1)?.index ?? 0];

  const { want } = rows;
  useEffect(() => want(first, last), [want, first, last]);
  const revealInitial = useEffectEvent(() => initialRow !== undefined && virtual.reveal(initialRow, 'center'));
  useEffect(() => {
    if (body) revealInitial();
  }, [body]);

  function activate(index: number): void {
    const item = rows.at(index);
    if (item) run(props.onActivate(item, index));
  }

  function move(spans: Span[], target: number): void {
    const start = target - sizeOf(before(spans, target));
    run(editing?.move(spans, target).then(() => selection.set(between(start, start + sizeOf(spans) - 1), start)));
    virtual.reveal(start);
  }

  const moveUp = (spans: Span[]): void => move(spans, Math.max(0, spans[0].start - 1));
  const moveDown = (spans: Span[]): void => move(spans, Math.min(total, spans.at(-1)!.end + 1));

  async function menuAt(index: number): Promise<MenuGroups> {
    const spans = selection.around(index);
    selection.set(spans, index);
    // A finger cannot drag a row, or hold Alt.
    const moves =
      editing && matchMedia('(pointer: coarse)').matches
        ? [
            { label: 'Move up', icon: ArrowUp, run: () => moveUp(spans) },
            { label: 'Move down', icon: ArrowDown, run: () => moveDown(spans) },
          ]
        : [];
    return [...(await props.menu(spans)), moves];
  }

  function jumpTo(index: number): void {
    selection.set([], index);
    virtual.reveal(index, 'start');
    body?.parentElement?.focus({ preventScroll: true });
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (total === 0 || (event.target as Element).closest('[role=columnheader], [role=rowheader]')) return;
    const movedTo = selection.press(event, STEPS);
    if (movedTo !== undefined) return virtual.reveal(movedTo);
    const { key } = event;
    const spans = selection.spans.length > 0 ? selection.spans : between(selection.cursor, selection.cursor);
    if (key === 'Enter') activate(selection.cursor);
    else if (isMenuKey(event))
      openMenu(below(document.getElementById(id + selection.cursor) ?? event.currentTarget), props.menu(spans));
    else if (editing && (key === 'Delete' || key === 'Backspace'))
      run(editing.remove(spans).then(() => selection.set([])));
    else if (editing && event.altKey && key === 'ArrowUp') moveUp(spans);
    else if (editing && event.altKey && key === 'ArrowDown') moveDown(spans);
    else {
      const work = event.ctrlKey || event.metaKey || event.altKey ? undefined : props.onKey?.(key, spans);
      if (!work) return;
      run(work);
    }
    event.preventDefault();
  }

  /** The row before which a drop would land, if this list takes it. */
  function claimDrop(event: DragEvent): number | undefined {
    const load = draggedBy(event);
    if (!editing || !body || !(load?.tracks || load?.from?.listId === id)) return undefined;
    event.preventDefault();
    return clamp(Math.round((event.clientY - body.getBoundingClientRect().top) / rowHeight), 0, total);
  }

  function onDrop(event: DragEvent): void {
    const [target, load] = [claimDrop(event), draggedBy(event)];
    setDropAt(undefined);
    if (target === undefined) return;
    if (load?.from?.listId === id) move(load.from.spans, target);
    else run(load?.tracks?.().then((tracks) => editing?.insert(tracks, target)));
  }

  function row(index: number): ReactNode {
    const item = rows.at(index);
    return (
      <div
        id={id + index}
        role="row"
        aria-rowindex={index + (props.header ? 2 : 1)}
        aria-selected={includes(selection.spans, index)}
        className={`row ${item ? props.rowClass(item, index) : ''}`}
        data-cursor={index === selection.cursor || undefined}
        style={{ height: rowHeight }}
        draggable
        onDragStart={(event) => {
          const spans = selection.around(index);
          const tracks = tracksAt && (() => tracksAt(spans));
          startDrag(event, { label: counted(sizeOf(spans), noun), tracks, from: { listId: id, spans } });
        }}
        onClick={(event) => {
          if (isOnControl(event)) return;
          if (matchMedia('(pointer: coarse)').matches) activate(index);
          else selection.click(index, event);
        }}
        onDoubleClick={(event) => !isOnControl(event) && activate(index)}
        onContextMenu={(event) => openMenu(atPointer(event), menuAt(index))}
      >
        {item && props.cells(item, index)}
        <div role="gridcell" className="cell-menu">
          <MenuButton tabIndex={-1} menu={() => menuAt(index)} />
        </div>
      </div>
    );
  }

  const selected = sizeOf(selection.spans);
  return (
    <div className="row-list">
      <LetterIndex letters={props.letters} row={virtual.top} onJump={jumpTo} />
      <div
        role="grid"
        tabIndex={0}
        aria-label={props.label}
        aria-multiselectable
        aria-rowcount={total + (props.header ? 1 : 0)}
        aria-activedescendant={
          virtual.visible.some(({ index }) => index === selection.cursor) ? id + selection.cursor : undefined
        }
        onKeyDown={onKeyDown}
        onDragOver={(event) => setDropAt(claimDrop(event))}
        onDragLeave={() => setDropAt(undefined)}
        onDrop={onDrop}
      >
        {props.header}
        <div role="rowgroup" className="virtual" ref={setBody} style={{ height: virtual.height }}>
          {virtual.visible.map(({ index, start }) => (
            <div key={index} role="presentation" style={{ top: start }}>
              {headingsAt(index).map((heading, position) => (
                <div key={position} role="row" className="row-heading" style={{ height: HEADING_HEIGHT }}>
                  <div role="rowheader">{heading}</div>
                </div>
              ))}
              {row(index)}
            </div>
          ))}
          {dropAt !== undefined && <div className="drop-line" style={{ top: dropAt * rowHeight }} />}
        </div>
      </div>
      {selected > 1 && (
        <SelectionBar
          text={counted(selected, noun)}
          menu={() => props.menu(selection.spans)}
          onClear={() => selection.set([])}
        />
      )}
    </div>
  );
}
