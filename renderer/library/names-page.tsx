import { Feather, Merge, MicVocal, Shapes, Stamp, Users } from 'lucide-react';
import type { ReactNode } from 'react';
import { ROLE_NAMES, ROLES, type Role } from '../../core/formats/tags/roles.ts';
import type { Name, NameQuery, Person } from '../../core/library/types.ts';
import { queries } from '../connection/queries.ts';
import { Cover } from '../controls/cover.tsx';
import { Segments, Select, type Options } from '../controls/fields.tsx';
import { mergePerson } from '../editing/merge-dialog.tsx';
import { CardGrid } from '../lists/card-grid.tsx';
import type { Letter } from '../lists/letter-index.tsx';
import { useRows, type Rows } from '../lists/rows.ts';
import { PageHead } from '../shell/page.tsx';
import { href } from '../state/router.ts';
import { usePreference, useRemembered } from '../state/view.ts';
import { counted } from '../words.ts';
import { SortControl } from './filters.tsx';
import { useLetters } from './letters.ts';
import { rolesInWords } from './person-page.tsx';
import type { Order } from './track-header.tsx';
import { selectionMenu } from './track-menu.ts';
import { BrowseFirst } from './track-pages.tsx';

const KINDS = {
  artist: { title: 'Artists', icon: MicVocal, list: 'artists', round: true },
  composer: { title: 'Composers', icon: Feather, list: 'composers', round: true },
  person: { title: 'People', icon: Users, list: 'people', round: true },
  genre: { title: 'Genres', icon: Shapes, list: 'genres', round: false },
  label: { title: 'Labels', icon: Stamp, list: 'labels', round: false },
} as const;

type Kind = keyof typeof KINDS;
type Sort = NonNullable<NameQuery['sort']>;

const SORTS: Options<Sort> = [
  ['name', 'By name'],
  ['albums', 'By albums'],
  ['tracks', 'By tracks'],
];

const ARTIST_SCOPES: Options<boolean> = [
  [true, 'Album artists'],
  [false, 'All'],
];

const ROLE_SCOPES: Options<Role | undefined> = [
  [undefined, 'Every role'],
  ...ROLE_NAMES.map((role) => [role, ROLES[role].plural] as const),
];

function NameGrid({ kind, rows, letters }: { kind: Kind; rows: Rows<Name | Person>; letters?: Letter[] }): ReactNode {
  const { title, round } = KINDS[kind];
  return (
    <CardGrid
      label={title}
      rows={rows}
      letters={letters}
      lineCount={kind === 'person' ? 2 : 1}
      centred={round}
      card={(item) => ({
        href: href(kind, item.name),
        art: <Cover id={item.coverId} size={256} round={round} name={item.name} />,
        title: item.name,
        lines: [
          ...(kind === 'person' && 'roles' in item ? [rolesInWords(item.roles)] : []),
          counted(item.albumCount, 'album'),
        ],
        tracks: { kind, name: item.name },
      })}
      menu={([{ name }]) =>
        selectionMenu(
          { kind, name },
          { links: [round && { label: 'Merge with another name…', icon: Merge, run: () => mergePerson(name) }] },
        )
      }
    />
  );
}

export function NamesPage({ kind }: { kind: Kind }): ReactNode {
  const { title, icon, list } = KINDS[kind];
  const [order, setOrder] = usePreference<Order<Sort>>(`${kind}-order`, { sort: 'name', descending: false });
  const [albumArtists, setAlbumArtists] = usePreference('album-artists-only', false);
  const [role, setRole] = useRemembered<Role | undefined>('people-role', undefined);
  const query = {
    ...order,
    albumArtistsOnly: kind === 'artist' && albumArtists,
    role: kind === 'person' ? role : undefined,
  };
  const rows = useRows(queries.library[list] as typeof queries.library.artists, query);
  const letters = useLetters({ list, query }, rows.total);
  const noun = kind === 'person' ? (role ? ROLES[role].label.toLowerCase() : 'name') : kind;
  return (
    <>
      <PageHead title={title} detail={rows.total !== undefined && counted(rows.total, noun)}>
        {kind === 'artist' && (
          <Segments label="Show" value={albumArtists} options={ARTIST_SCOPES} onChange={setAlbumArtists} />
        )}
        {kind === 'person' && (
          <span className="sort-control">
            <Select label="Role" value={role} options={ROLE_SCOPES} onChange={setRole} />
          </span>
        )}
        <SortControl order={order} options={SORTS} onChange={setOrder} />
      </PageHead>
      {rows.total === 0 ? (
        <BrowseFirst
          icon={icon}
          title={`No ${noun}s yet`}
          text="They come from the tags. Open an album and choose “Edit tags” to add one."
        />
      ) : (
        <NameGrid kind={kind} rows={rows} letters={letters} />
      )}
    </>
  );
}
