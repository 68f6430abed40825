import { ArrowDown, ArrowUp } from 'lucide-react';
import type { CSSProperties, ReactNode } from 'react';
import type { TrackSort } from '../../core/library/types.ts';
import { ColumnEdge } from './column-choice.tsx';
import { COLUMNS, type Column } from './track-cells.tsx';

export interface Order<Sort> {
  sort: Sort;
  descending: boolean;
}

export interface Sorting {
  order: Order<TrackSort>;
  onChange(order: Order<TrackSort>): void;
}

/** Their cells need no name above them. */
const UNNAMED: Column[] = ['number', 'cover', 'favourite'];

interface HeaderProps {
  columns: Column[];
  propsOf: (column: Column) => { className: string; style?: CSSProperties };
  /** A list that can be sorted can also be sized. */
  sorting?: Sorting;
}

export function TrackHeader({ columns, propsOf, sorting }: HeaderProps): ReactNode {
  return (
    <div role="row" aria-rowindex={1} className="row header-row">
      {columns.map((column) => {
        const { heading, sort, sizable } = COLUMNS[column];
        const order = sort && sorting?.order.sort === sort ? sorting.order : undefined;
        const Arrow = order?.descending ? ArrowDown : ArrowUp;
        return (
          <div
            key={column}
            role="columnheader"
            aria-sort={order && (order.descending ? 'descending' : 'ascending')}
            {...propsOf(column)}
          >
            {sort && sorting ? (
              <button type="button" onClick={() => sorting.onChange({ sort, descending: order?.descending === false })}>
                {heading}
                {order && <Arrow aria-hidden />}
              </button>
            ) : (
              <span className={UNNAMED.includes(column) ? 'spoken' : undefined}>{heading}</span>
            )}
            {sizable && sorting && <ColumnEdge column={column} />}
          </div>
        );
      })}
      <div role="columnheader" className="cell-menu">
        <span className="spoken">Actions</span>
      </div>
    </div>
  );
}
