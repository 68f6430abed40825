import { ArrowDownWideNarrow, ArrowUpNarrowWide, FunnelX, ListFilter, Sparkles } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Filter } from '../../core/library/types.ts';
import { Button, IconButton } from '../controls/button.tsx';
import { Empty } from '../controls/feedback.tsx';
import { Select, type Options } from '../controls/fields.tsx';
import { Flyout } from '../controls/flyout.tsx';
import { FilterFields } from '../editing/filter-fields.tsx';
import { editSmartPlaylist } from '../editing/smart-playlist-dialog.tsx';
import type { Order } from './track-header.tsx';

interface FilterProps {
  filter: Filter;
  onChange: (filter: Filter) => void;
}

export function filterCount(filter: Filter): number {
  return Object.values(filter).filter((value) => value !== undefined).length;
}

export function FilterButton({ filter, onChange }: FilterProps): ReactNode {
  const [open, setOpen] = useState(false);
  const count = filterCount(filter);
  return (
    <Flyout
      label="Filters"
      open={open}
      onOpenChange={setOpen}
      placement="bottom end"
      trigger={(props) => (
        <Button kind="quiet" icon={ListFilter} className={count > 0 ? 'lit' : ''} {...props}>
          {count > 0 ? `Filters · ${count}` : 'Filters'}
        </Button>
      )}
    >
      <FilterFields filter={filter} onChange={onChange} />
      <div className="cluster">
        <Button disabled={count === 0} onPress={() => onChange({})}>
          Clear
        </Button>
        <Button
          kind="quiet"
          icon={Sparkles}
          disabled={count === 0}
          onPress={() => {
            setOpen(false);
            return editSmartPlaylist({ rules: { filter } });
          }}
        >
          Save as a smart playlist
        </Button>
      </div>
    </Flyout>
  );
}

export function NothingMatches({ onChange }: Pick<FilterProps, 'onChange'>): ReactNode {
  return (
    <Empty icon={FunnelX} title="Nothing matches" text="No music meets all of these filters.">
      <Button onPress={() => onChange({})}>Clear the filters</Button>
    </Empty>
  );
}

/** These are most useful with the greatest first. */
const DESCENDING_FIRST = ['added', 'played', 'plays', 'rating', 'format', 'albums', 'tracks'];

interface SortProps<Sort> {
  order: Order<Sort>;
  options: Options<Sort>;
  onChange: (order: Order<Sort>) => void;
}

export function SortControl<Sort extends string>({ order, options, onChange }: SortProps<Sort>): ReactNode {
  return (
    <span className="sort-control">
      <Select
        label="Sort by"
        value={order.sort}
        options={options}
        onChange={(sort) => onChange({ sort, descending: DESCENDING_FIRST.includes(sort) })}
      />
      <IconButton
        icon={order.descending ? ArrowDownWideNarrow : ArrowUpNarrowWide}
        label={order.descending ? 'Descending: reverse the order' : 'Ascending: reverse the order'}
        onPress={() => onChange({ ...order, descending: !order.descending })}
      />
    </span>
  );
}
