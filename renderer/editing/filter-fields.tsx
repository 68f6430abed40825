import type { ReactNode } from 'react';
import { ROLE_NAMES, ROLES, type Role } from '../../core/formats/tags/roles.ts';
import type { Filter, Quality, TrackSort } from '../../core/library/types.ts';
import { queries } from '../connection/queries.ts';
import { useAnswer } from '../connection/use-query.ts';
import { Button } from '../controls/button.tsx';
import { NumberField, SelectField, TextField, type Options } from '../controls/fields.tsx';
import { channelLayout } from '../words.ts';
import { PersonField } from './person-field.tsx';

export const TRACK_SORTS: Options<TrackSort> = [
  ['artist', 'By artist'],
  ['album', 'By album'],
  ['title', 'By title'],
  ['composer', 'By composer'],
  ['genre', 'By genre'],
  ['year', 'By year'],
  ['seconds', 'By length'],
  ['format', 'By format'],
  ['rating', 'By rating'],
  ['plays', 'By plays'],
  ['played', 'By last played'],
  ['added', 'By date added'],
  ['path', 'By path'],
];

const QUALITIES: Record<Quality, string> = { dsd: 'DSD', hires: 'Hi-res PCM', lossless: 'CD quality', lossy: 'Lossy' };

const RATINGS: Options<number | undefined> = [
  [undefined, 'Any'],
  [5, '5 stars'],
  ...[4, 3, 2, 1].map((stars) => [stars, `${stars} or more`] as const),
];

const ANY_ROLE: Options<Role | undefined> = [
  [undefined, 'Any'],
  ...ROLE_NAMES.map((role) => [role, ROLES[role].label] as const),
];

interface ChipsProps<T> {
  label: string;
  options: Options<T>;
  chosen: T[] | undefined;
  onChange: (chosen: T[] | undefined) => void;
}

function Chips<T>({ label, options, chosen = [], onChange }: ChipsProps<T>): ReactNode {
  function toggle(value: T): void {
    const next = chosen.includes(value) ? chosen.filter((other) => other !== value) : [...chosen, value];
    onChange(next.length > 0 ? next : undefined);
  }
  if (options.length === 0) return null;
  return (
    <div className="field whole" role="group" aria-label={label}>
      <span>{label}</span>
      <div className="cluster chips">
        {options.map(([value, text]) => (
          <Button key={String(value)} aria-pressed={chosen.includes(value)} onPress={() => toggle(value)}>
            {text}
          </Button>
        ))}
      </div>
    </div>
  );
}

const orAny = <T,>(values: T[]): Options<T | undefined> => [
  [undefined, 'Any'],
  ...values.map((value) => [value, String(value)] as const),
];

/** Offers only the values that occur in the library. */
export function FilterFields({ filter, onChange }: { filter: Filter; onChange: (filter: Filter) => void }): ReactNode {
  const { data: facets } = useAnswer(queries.library.facets, undefined);
  if (!facets) return null;
  const set = (changes: Filter): void => onChange({ ...filter, ...changes });
  return (
    <div className="field-grid filter-fields">
      <Chips
        label="Format"
        options={facets.qualities.map((quality) => [quality, QUALITIES[quality]])}
        chosen={filter.qualities}
        onChange={(qualities) => set({ qualities })}
      />
      <Chips
        label="Rate"
        options={facets.rates.map(({ rate, label }) => [rate, label])}
        chosen={filter.rates}
        onChange={(rates) => set({ rates })}
      />
      <Chips
        label="Channels"
        options={facets.channels.map((count) => [count, channelLayout(count)])}
        chosen={filter.channels}
        onChange={(channels) => set({ channels })}
      />
      <Chips
        label="File type"
        options={facets.containers.map((container) => [container, container.toUpperCase()])}
        chosen={filter.containers}
        onChange={(containers) => set({ containers })}
      />
      <SelectField
        label="From year"
        value={filter.yearFrom}
        options={orAny(facets.years)}
        onChange={(yearFrom) => set({ yearFrom })}
      />
      <SelectField
        label="To year"
        value={filter.yearTo}
        options={orAny(facets.years)}
        onChange={(yearTo) => set({ yearTo })}
      />
      <NumberField
        label="First released from"
        value={filter.originalYearFrom}
        min={1000}
        max={9999}
        placeholder="Any year"
        onChange={(originalYearFrom) => set({ originalYearFrom })}
      />
      <NumberField
        label="First released until"
        value={filter.originalYearTo}
        min={1000}
        max={9999}
        placeholder="Any year"
        onChange={(originalYearTo) => set({ originalYearTo })}
      />
      <PersonField label="Person" value={filter.person} onChange={(person) => set({ person })} />
      <SelectField label="Role" value={filter.role} options={ANY_ROLE} onChange={(role) => set({ role })} />
      <SelectField
        label="Label"
        value={filter.label}
        options={orAny(facets.labels)}
        onChange={(label) => set({ label })}
      />
      <TextField
        label="Catalogue number"
        placeholder="Any"
        maxLength={200}
        value={filter.catalogueNumber ?? ''}
        onChange={(text) => set({ catalogueNumber: text || undefined })}
      />
      <SelectField
        label="Genre"
        value={filter.genre}
        options={orAny(facets.genres)}
        onChange={(genre) => set({ genre })}
      />
      <SelectField
        label="Rating"
        value={filter.minRating}
        options={RATINGS}
        onChange={(minRating) => set({ minRating })}
      />
    </div>
  );
}
