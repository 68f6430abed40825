import { Play } from 'lucide-react';
import { useEffect, useRef, useState, type KeyboardEvent, type ReactNode } from 'react';
import type { TrackSelection } from '../../core/library/types.ts';
import { IconButton } from '../controls/button.tsx';
import { atPointer, below, isMenuKey, openMenu, type MenuGroups } from '../controls/menu.tsx';
import { playNow } from '../player/commands.ts';
import { counted } from '../words.ts';
import { startDrag } from './drag.ts';
import { LetterIndex, type Letter } from './letter-index.tsx';
import type { Rows } from './rows.ts';
import { useVirtualRows } from './scroller.tsx';
import { SelectionBar } from './selection-bar.tsx';
import { includes, sizeOf } from './spans.ts';
import { useSelection } from './use-selection.ts';
import { useWidth } from './use-width.ts';
import './cards.css';

export interface Card {
  href: string;
  art: ReactNode;
  title: string;
  /** One line each, under the title. */
  lines: ReactNode[];
  tracks: TrackSelection;
  dimmed?: boolean;
}

interface CardGridProps<T> {
  label: string;
  rows: Rows<T>;
  card: (item: T, size: number) => Card;
  lineCount: number;
  /** For round pictures. */
  centred?: boolean;
  /** The least width of a card, in pixels. */
  cardWidth?: number;
  /** Shows only as many as fill this many lines. */
  lineLimit?: number;
  letters?: Letter[];
  /** The first item is the only one, unless `many` is given. */
  menu: (items: T[]) => Promise<MenuGroups>;
  /** Lets several be selected. */
  many?: { noun: string; tracks(items: T[]): TrackSelection };
}

/** A virtual grid of covers. One card is in the tab order, and the arrows move between them. */
export function CardGrid<T>(props: CardGridProps<T>): ReactNode {
  const { label, rows, card, lineCount, centred, menu, many, lineLimit = Infinity } = props;
  const [grid, setGrid] = useState<HTMLElement | null>(null);
  const width = useWidth(grid);
  const gap = width < 600 ? 16 : width < 1700 ? 24 : 32;
  const cardWidth = props.cardWidth ?? (centred ? 140 : 164) * (width < 1700 ? 1 : 1.3);
  const columns = Math.max(props.cardWidth ? 1 : 2, Math.floor((width + gap) / (cardWidth + gap)));
  const total = Math.min(rows.total ?? 0, lineLimit * columns);
  const size = Math.max(0, Math.floor((width - gap * (columns - 1)) / columns));
  const rowHeight = size + (centred ? 42 : 30) + 19 * lineCount + gap;
  const virtual = useVirtualRows(grid, width ? Math.ceil(total / columns) : 0, () => rowHeight, rowHeight);
  const selection = useSelection({ ...rows, total }, false);
  const spans = many ? selection.spans : [];

  const cells = virtual.visible
    .flatMap((row) =>
      Array.from({ length: columns }, (_, column) => ({ index: row.index * columns + column, column, row })),
    )
    .filter(({ index }) => index < total);
  const [first, last] = [cells[0]?.index ?? 0, cells.at(-1)?.index ?? 0];
  const { want } = rows;
  useEffect(() => want(first, last), [want, first, last]);

  // The card that the keyboard moved to may have to be scrolled to and fetched before it can take the focus.
  const awaitsFocus = useRef(false);
  useEffect(() => {
    const link = grid?.querySelector<HTMLElement>(`[aria-posinset="${selection.cursor + 1}"] a`);
    if (!awaitsFocus.current || !link) return;
    awaitsFocus.current = false;
    link.focus({ preventScroll: true });
  });

  const itemsAround = (index: number): Promise<T[]> =>
    rows.read(many ? selection.around(index) : [{ start: index, end: index + 1 }]);
  const tabStop = selection.cursor >= first && selection.cursor <= last ? selection.cursor : first;

  function onKeyDown(event: KeyboardEvent, index: number): void {
    if (isMenuKey(event)) {
      event.preventDefault();
      return openMenu(below(event.currentTarget), itemsAround(index).then(menu));
    }
    const steps = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -columns, ArrowDown: columns };
    const movedTo = selection.press(event, { ...steps, PageUp: -3 * columns, PageDown: 3 * columns });
    if (movedTo === undefined) return;
    awaitsFocus.current = true;
    virtual.reveal(Math.floor(movedTo / columns));
  }

  function content(item: T, index: number): ReactNode {
    const { href, art, title, lines, tracks, dimmed } = card(item, size);
    const selected = includes(spans, index);
    return (
      <>
        <a
          href={href}
          data-selected={selected || undefined}
          data-dimmed={dimmed || undefined}
          tabIndex={index === tabStop ? 0 : -1}
          onFocus={({ target }) =>
            index !== selection.cursor && target.matches(':focus-visible') && selection.set(spans, index)
          }
          onKeyDown={(event) => onKeyDown(event, index)}
          onClick={(event) => {
            if (!many || !(event.shiftKey || event.ctrlKey || event.metaKey)) return;
            event.preventDefault();
            selection.click(index, event);
          }}
          onContextMenu={(event) => openMenu(atPointer(event), itemsAround(index).then(menu))}
          onDragStart={(event) =>
            startDrag(
              event,
              many && selected
                ? { label: counted(sizeOf(spans), many.noun), tracks: async () => many.tracks(await rows.read(spans)) }
                : { label: title, tracks: async () => tracks },
            )
          }
        >
          {art}
          <strong className="clipped" title={title}>
            {title}
          </strong>
          {lines.map((line, position) => (
            <span key={position} className="clipped card-line">
              {line}
            </span>
          ))}
          {selected && <span className="spoken">selected</span>}
        </a>
        <IconButton
          icon={Play}
          label={`Play ${title}`}
          className="card-play"
          tabIndex={-1}
          style={{ top: size - 50 }}
          onPress={() => playNow(tracks)}
        />
      </>
    );
  }

  function jumpTo(index: number): void {
    selection.set(spans, index);
    awaitsFocus.current = true;
    virtual.reveal(Math.floor(index / columns), 'start');
  }

  return (
    <div className="card-grid">
      <LetterIndex
        letters={props.letters}
        row={Math.floor(selection.cursor / columns) === virtual.top ? selection.cursor : virtual.top * columns}
        onJump={jumpTo}
      />
      <ul
        className={centred ? 'cards centred' : 'cards'}
        aria-label={label}
        ref={setGrid}
        style={{ height: virtual.height }}
      >
        {cells.map(({ index, column, row }) => {
          const item = rows.at(index);
          const place = { top: row.start, left: column * (size + gap), width: size };
          return (
            <li key={index} aria-posinset={index + 1} aria-setsize={total} style={place}>
              {item ? content(item, index) : <span className="cover" />}
            </li>
          );
        })}
      </ul>
      {many && spans.length > 0 && (
        <SelectionBar
          text={counted(sizeOf(spans), many.noun)}
          menu={() => rows.read(spans).then(menu)}
          onClear={() => selection.set([])}
        />
      )}
    </div>
  );
}
