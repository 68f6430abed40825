import { useState, type ReactNode } from 'react';
import type { Filter, Playlist, SmartRules } from '../../core/library/types.ts';
import { api } from '../connection/api.ts';
import { queries } from '../connection/queries.ts';
import { useAnswer } from '../connection/use-query.ts';
import { Dialog, openDialog } from '../controls/dialog.tsx';
import { NumberField, SelectField, TextField } from '../controls/fields.tsx';
import { go } from '../state/router.ts';
import { counted } from '../words.ts';
import { FilterFields, TRACK_SORTS } from './filter-fields.tsx';
import './editing.css';

type Start = Partial<Pick<Playlist, 'id' | 'name' | 'rules'>>;

const TEXT_RULES = [
  ['words', 'With the words'],
  ['artist', 'Artist'],
  ['composer', 'Composer'],
] as const;

const NUMBER_RULES = [
  ['minPlays', 'Fewest plays', 0],
  ['maxPlays', 'Most plays', 0],
  ['addedWithinDays', 'Added within (days)', 1],
  ['playedWithinDays', 'Played within (days)', 1],
  ['notPlayedForDays', 'Not played for (days)', 1],
] as const;

function SmartPlaylistDialog({ start, close }: { start: Start; close: () => void }): ReactNode {
  const [name, setName] = useState(start.name ?? '');
  const [rules, setRules] = useState<SmartRules>(start.rules ?? {});
  const { filter = {} } = rules;
  const set = (changes: SmartRules): void => setRules({ ...rules, ...changes });
  const narrow = (changes: Filter): void => set({ filter: { ...filter, ...changes } });
  const matches = useAnswer(queries.library.tracks, { filter, limit: 1 }, { keepPrevious: true }).data?.total;

  async function save(): Promise<void> {
    if (start.id === undefined) go('playlist', (await api.playlists.create({ name, rules })).id);
    else await api.playlists.update({ id: start.id, name, rules });
    close();
  }

  return (
    <Dialog
      title="Smart playlist"
      wide
      unsaved={name !== (start.name ?? '') || JSON.stringify(rules) !== JSON.stringify(start.rules ?? {})}
      submit={{ label: 'Save', disabled: !name.trim(), run: save }}
      footer={
        <span className="foot-note" role="status">
          {matches !== undefined && `${counted(Math.min(matches, rules.limit ?? Infinity), 'track')} today`}
        </span>
      }
    >
      <TextField label="Name" value={name} onChange={setName} maxLength={500} autoFocus />
      <div className="two-panes">
        <FilterFields filter={filter} onChange={narrow} />
        <div className="field-grid">
          {TEXT_RULES.map(([key, label]) => (
            <TextField
              key={key}
              label={label}
              value={filter[key] ?? ''}
              onChange={(text) => narrow({ [key]: text || undefined })}
            />
          ))}
          <SelectField
            label="Favourites"
            value={filter.favourite}
            options={[
              [undefined, 'Any'],
              [true, 'Only favourites'],
            ]}
            onChange={(favourite) => narrow({ favourite })}
          />
          {NUMBER_RULES.map(([key, label, min]) => (
            <NumberField
              key={key}
              label={label}
              value={filter[key]}
              min={min}
              max={100_000}
              onChange={(value) => narrow({ [key]: value })}
            />
          ))}
          <NumberField
            label="Most tracks"
            value={rules.limit}
            min={1}
            max={1_000_000}
            onChange={(limit) => set({ limit })}
          />
          <SelectField
            label="Order"
            value={rules.sort ?? 'artist'}
            options={TRACK_SORTS}
            onChange={(sort) => set({ sort })}
          />
          <SelectField
            label="Direction"
            value={rules.descending ?? false}
            options={[
              [false, 'Ascending'],
              [true, 'Descending'],
            ]}
            onChange={(descending) => set({ descending })}
          />
        </div>
      </div>
    </Dialog>
  );
}

/** Makes a new one where `start` has no id. */
export function editSmartPlaylist(start: Start): Promise<void> {
  return openDialog((close) => <SmartPlaylistDialog start={start} close={close} />);
}
