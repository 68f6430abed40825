import { Merge } from 'lucide-react';
import type { ReactNode } from 'react';
import { ROLES, type Role } from '../../core/formats/tags/roles.ts';
import type { Album, PersonDetail, TrackSelection } from '../../core/library/types.ts';
import { api } from '../connection/api.ts';
import { queries } from '../connection/queries.ts';
import { useAnswer } from '../connection/use-query.ts';
import { Button } from '../controls/button.tsx';
import { Backdrop, Cover } from '../controls/cover.tsx';
import { Pending } from '../controls/feedback.tsx';
import { Setting } from '../controls/fields.tsx';
import { MenuButton } from '../controls/menu.tsx';
import { mergePerson } from '../editing/merge-dialog.tsx';
import { rowsOf } from '../lists/rows.ts';
import { Hero, Section } from '../shell/page.tsx';
import { counted, dotted } from '../words.ts';
import { AlbumGrid } from './album-grid.tsx';
import { PlayButtons } from './parts.tsx';
import { QueryTracks } from './track-list.tsx';
import { selectionMenu } from './track-menu.ts';
import { withUndo } from './undo.ts';
import { WorkTiles } from './work-page.tsx';

/** An album of their own is not listed again for their being the artist of its tracks. */
function shelvesOf({ roles }: PersonDetail): [title: string, albums: Album[]][] {
  const own = roles.find(({ role }) => role === 'albumArtist')?.albums ?? [];
  const ownIds = new Set(own.map(({ id }) => id));
  const others = roles
    .filter(({ role }) => role !== 'albumArtist')
    .map(({ role, albums }): [string, Album[]] =>
      role === 'artist'
        ? ['Appears on', albums.filter(({ id }) => !ownIds.has(id))]
        : [`As ${ROLES[role].label.toLowerCase()}`, albums],
    );
  const guest = ([title]: [string, Album[]]): number => Number(title === 'Appears on');
  const shelves: [string, Album[]][] = [['Albums', own], ...others.sort((a, b) => guest(a) - guest(b))];
  return shelves.filter(([, albums]) => albums.length > 0);
}

/** Nearly everyone is an artist, so that is said only of those who are nothing else. */
export function rolesInWords(roles: Role[]): string {
  const telling = roles.filter((role) => role !== 'artist' && role !== 'albumArtist');
  return dotted(...telling.map((role) => ROLES[role].label)) || ROLES.artist.label;
}

function Aliases({ names }: { names: string[] }): ReactNode {
  if (names.length === 0) return null;
  return (
    <Section title="Also tagged as">
      <div className="panel aliases">
        {names.map((name) => (
          <Setting key={name} title={name}>
            <Button
              kind="quiet"
              aria-label={`Give ${name} a separate page`}
              onPress={() => withUndo(`“${name}” has a page of its own.`, api.library.unmergePerson({ name }))}
            >
              Separate
            </Button>
          </Setting>
        ))}
      </div>
    </Section>
  );
}

export function PersonPage({ name }: { name: string }): ReactNode {
  const { data: person, error } = useAnswer(queries.library.person, { name });
  if (!person) return <Pending error={error} />;
  const selection: TrackSelection = { kind: 'person', name: person.name };
  const merge = { label: 'Merge with another name…', icon: Merge, run: () => mergePerson(person.name) };
  return (
    <>
      <Backdrop id={person.coverId} />
      <Hero
        art={<Cover id={person.coverId} size={240} round name={person.name} />}
        kind={rolesInWords(person.roles.map(({ role }) => role))}
        title={person.name}
        facts={dotted(
          person.instruments.join(', '),
          counted(person.albumCount, 'album'),
          counted(person.trackCount, 'track'),
        )}
      >
        <PlayButtons selection={selection} />
        <MenuButton menu={() => selectionMenu(selection, { links: [merge] })} />
      </Hero>
      <WorkTiles title="Works" works={person.works} />
      <WorkTiles title="Works performed" works={person.performed} withComposer performer={person.name} />
      {shelvesOf(person).map(([title, albums]) => (
        <Section key={title} title={title}>
          <AlbumGrid label={title} rows={rowsOf(albums)} />
        </Section>
      ))}
      <Aliases names={person.aliases} />
      <Section title="Tracks">
        <QueryTracks query={{ filter: { person: person.name }, sort: 'album' }} />
      </Section>
    </>
  );
}
