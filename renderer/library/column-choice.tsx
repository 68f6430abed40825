/** Which columns the lists of tracks show, and how wide. This device keeps the choice. */
import { Columns3 } from 'lucide-react';
import { useRef, useState, type KeyboardEvent, type PointerEvent, type ReactNode } from 'react';
import { clamp } from '../clamp.ts';
import { Button } from '../controls/button.tsx';
import { Flyout } from '../controls/flyout.tsx';
import { useWidth } from '../lists/use-width.ts';
import { usePreference } from '../state/view.ts';
import { COLUMNS, LIST_COLUMNS, OFFERED_COLUMNS, type Column } from './track-cells.tsx';

const [NARROWEST, WIDEST, KEY_STEP] = [40, 900, 16];

type Widths = Partial<Record<Column, number>>;

interface ColumnChoice {
  columns: Column[];
  widths: Widths;
  /** Until the listener chooses, the lesser columns give way in a narrow window. */
  chosen: boolean;
}

export function useColumnChoice(): ColumnChoice {
  const [stored] = usePreference<Column[] | null>('track-columns', null);
  const [widths] = usePreference<Widths>('track-widths', {});
  const columns = stored ? OFFERED_COLUMNS.filter((column) => stored.includes(column)) : LIST_COLUMNS;
  return { columns, widths, chosen: stored !== null };
}

export function ColumnsButton(): ReactNode {
  const [open, setOpen] = useState(false);
  const { columns } = useColumnChoice();
  const [, setColumns] = usePreference<Column[] | null>('track-columns', null);
  const [, setWidths] = usePreference<Widths>('track-widths', {});
  const toggle = (column: Column): void =>
    setColumns(columns.includes(column) ? columns.filter((other) => other !== column) : [...columns, column]);
  return (
    <Flyout
      label="Columns"
      open={open}
      onOpenChange={setOpen}
      placement="bottom end"
      trigger={(props) => (
        <Button kind="quiet" icon={Columns3} className="wide-only" {...props}>
          Columns
        </Button>
      )}
    >
      <div className="cluster chips">
        {OFFERED_COLUMNS.filter((column) => column !== 'title').map((column) => (
          <Button key={column} aria-pressed={columns.includes(column)} onPress={() => toggle(column)}>
            {COLUMNS[column].heading}
          </Button>
        ))}
      </div>
      <p className="note">Press a heading to sort by it, and drag its edge to size it.</p>
      <Button
        onPress={() => {
          setColumns(null);
          setWidths({});
        }}
      >
        Reset the columns
      </Button>
    </Flyout>
  );
}

/** The edge of a heading. It is dragged, or moved by the arrows; a double click or Enter lets the column size itself. */
export function ColumnEdge({ column }: { column: Column }): ReactNode {
  const [widths, setWidths] = usePreference<Widths>('track-widths', {});
  const [edge, setEdge] = useState<HTMLElement | null>(null);
  const width = useWidth(edge?.parentElement ?? null);
  const grip = useRef<{ x: number; width: number }>(null);
  const resize = (to?: number): void =>
    setWidths({ ...widths, [column]: to && clamp(Math.round(to), NARROWEST, WIDEST) });

  function onPointerDown(event: PointerEvent): void {
    event.currentTarget.setPointerCapture(event.pointerId);
    grip.current = { x: event.clientX, width };
  }

  function onKeyDown(event: KeyboardEvent): void {
    const step = { ArrowLeft: -KEY_STEP, ArrowRight: KEY_STEP }[event.key];
    if (step) resize((widths[column] ?? width) + step);
    else if (event.key === 'Enter') resize();
  }

  return (
    <span
      ref={setEdge}
      className="column-edge"
      role="separator"
      tabIndex={0}
      aria-orientation="vertical"
      aria-label={`Width of ${COLUMNS[column].heading}`}
      aria-valuemin={NARROWEST}
      aria-valuemax={WIDEST}
      aria-valuenow={clamp(width, NARROWEST, WIDEST)}
      onPointerDown={onPointerDown}
      onPointerMove={({ clientX }) => grip.current && resize(grip.current.width + clientX - grip.current.x)}
      onLostPointerCapture={() => (grip.current = null)}
      onDoubleClick={() => resize()}
      onKeyDown={onKeyDown}
    />
  );
}
