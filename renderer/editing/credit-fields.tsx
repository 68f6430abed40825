import { Plus, X } from 'lucide-react';
import { useId, useState, type ReactNode } from 'react';
import { ROLE_NAMES, ROLES, type Credit, type Role } from '../../core/formats/tags/roles.ts';
import type { TagChanges } from '../../core/library/types.ts';
import { Button, IconButton } from '../controls/button.tsx';
import { Select, type Options } from '../controls/fields.tsx';
import { NameSuggestions } from './person-field.tsx';

/** The other roles are edited as text, beside the title. */
export const LISTED_ROLES: Role[] = ROLE_NAMES.filter((role) => !['artist', 'albumArtist', 'composer'].includes(role));

const ROLE_OPTIONS: Options<Role> = LISTED_ROLES.map((role) => [role, ROLES[role].label]);

interface CreditFieldsProps {
  credits: Credit[];
  /** Roles in which the tracks differ. */
  mixedRoles: Role[];
  onChange: (credits: Credit[]) => void;
}

export function CreditFields({ credits, mixedRoles, onChange }: CreditFieldsProps): ReactNode {
  const listId = useId();
  const [typed, setTyped] = useState('');
  const [added, setAdded] = useState(false);
  const change = (index: number, changes: Partial<Credit>): void =>
    onChange(credits.with(index, { ...credits[index], ...changes }));
  const mixed = mixedRoles
    .filter((role) => LISTED_ROLES.includes(role))
    .map((role) => ROLES[role].plural.toLowerCase());
  return (
    <div className="stack tight">
      {mixed.length > 0 && (
        <p className="callout">
          These differ from track to track, and stay as they are: {mixed.join(', ')}. Naming someone in such a role
          replaces them on every track.
        </p>
      )}
      {credits.map(({ role, name, instrument }, index) => (
        <div key={index} className="credit-row">
          <Select
            label={`Role ${index + 1}`}
            value={role}
            options={ROLE_OPTIONS}
            onChange={(next) => change(index, { role: next })}
          />
          <input
            className="input"
            aria-label={`Name ${index + 1}`}
            placeholder="Name"
            list={listId}
            autoFocus={added && index === credits.length - 1}
            value={name}
            onChange={({ target }) => {
              setTyped(target.value);
              change(index, { name: target.value });
            }}
          />
          {role === 'soloist' && (
            <input
              className="input"
              aria-label={`Instrument ${index + 1}`}
              placeholder="Instrument or voice"
              value={instrument ?? ''}
              onChange={({ target }) => change(index, { instrument: target.value })}
            />
          )}
          <IconButton
            icon={X}
            label={`Remove ${name || 'this credit'}`}
            onPress={() => onChange(credits.toSpliced(index, 1))}
          />
        </div>
      ))}
      <NameSuggestions id={listId} words={typed} />
      <Button
        icon={Plus}
        onPress={() => {
          setAdded(true);
          onChange([...credits, { role: credits.at(-1)?.role ?? 'soloist', name: '' }]);
        }}
      >
        Add a person
      </Button>
    </div>
  );
}

/** The roles whose people differ from those that the tracks had, each with all its people. */
export function changedCredits(old: Credit[], now: Credit[]): TagChanges['credits'] {
  const peopleOf = (credits: Credit[], role: Role): { name: string; instrument?: string }[] =>
    credits
      .filter((credit) => credit.role === role && credit.name.trim())
      .map(({ name, instrument }) => ({
        name: name.trim(),
        instrument: (role === 'soloist' && instrument?.trim()) || undefined,
      }));
  const changed = LISTED_ROLES.filter(
    (role) => JSON.stringify(peopleOf(old, role)) !== JSON.stringify(peopleOf(now, role)),
  );
  return changed.length > 0 ? Object.fromEntries(changed.map((role) => [role, peopleOf(now, role)])) : undefined;
}
