import { useState, type ReactNode } from 'react';
import { ROLE_NAMES, ROLES, type Credit, type Role } from '../../core/formats/tags/roles.ts';
import { Section } from '../shell/page.tsx';
import { href } from '../state/router.ts';
import { dotted } from '../words.ts';
import './fact-list.css';

const PERFORMING: Role[] = ['soloist', 'ensemble', 'conductor'];
const FEW_NAMES = 8;

/** In the order in which a programme names them. */
export function performersOf(credits: Credit[]): string[] {
  return [
    ...new Set(PERFORMING.flatMap((role) => credits.filter((credit) => credit.role === role).map(({ name }) => name))),
  ];
}

type ShownCredit = Credit & { /** Such as the tracks that it holds for. */ remark?: string };

function RoleCredits({ role, credits }: { role: Role; credits: ShownCredit[] }): ReactNode {
  const [all, setAll] = useState(credits.length <= FEW_NAMES + 1);
  return (
    <div>
      <dt>{credits.length > 1 ? ROLES[role].plural : ROLES[role].label}</dt>
      {credits.slice(0, all ? undefined : FEW_NAMES).map(({ name, instrument, remark }, index) => (
        <dd key={index}>
          <a href={href('person', name)}>{name}</a> <span className="note">{dotted(instrument, remark)}</span>
        </dd>
      ))}
      {credits.length > FEW_NAMES + 1 && (
        <dd>
          <button type="button" className="note explained" aria-expanded={all} onClick={() => setAll(!all)}>
            {all ? 'Fewer' : `${credits.length - FEW_NAMES} more`}
          </button>
        </dd>
      )}
    </div>
  );
}

/** The artists are left out, since they head the page. */
export function Credits({ credits }: { credits: ShownCredit[] }): ReactNode {
  const groups = ROLE_NAMES.filter((role) => role !== 'artist' && role !== 'albumArtist')
    .map((role) => ({ role, credits: credits.filter((credit) => credit.role === role) }))
    .filter((group) => group.credits.length > 0);
  if (groups.length === 0) return null;
  return (
    <Section title="Credits">
      <dl className="fact-list">
        {groups.map((group) => (
          <RoleCredits key={group.role} {...group} />
        ))}
      </dl>
    </Section>
  );
}
