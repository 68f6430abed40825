import { useId, type ReactNode } from 'react';
import { queries } from '../connection/queries.ts';
import { useAnswer } from '../connection/use-query.ts';
import { TextField } from '../controls/fields.tsx';

/** Suggests the names that the library holds. Give its id to a field as `list`. */
export function NameSuggestions({ id, words }: { id: string; words: string }): ReactNode {
  const query = { words, sort: 'albums', descending: true, limit: 8 } as const;
  const { data } = useAnswer(queries.library.people, query, { keepPrevious: true, enabled: words.trim() !== '' });
  return (
    <datalist id={id}>
      {data?.items.map(({ name }) => (
        <option key={name} value={name} />
      ))}
    </datalist>
  );
}

export function PersonField({
  label,
  value,
  onChange,
}: {
  label: string;
  value: string | undefined;
  onChange: (name: string | undefined) => void;
}): ReactNode {
  const id = useId();
  return (
    <>
      <TextField
        label={label}
        list={id}
        placeholder="Anyone"
        maxLength={200}
        value={value ?? ''}
        onChange={(name) => onChange(name || undefined)}
      />
      <NameSuggestions id={id} words={value ?? ''} />
    </>
  );
}
