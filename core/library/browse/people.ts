import { ROLE_NAMES } from '../../formats/tags/roles.ts';
import type { Store } from '../store/store.ts';
import type { Album, ArtistDetail, PersonDetail, Role } from '../types.ts';
import { albumsById } from './albums.ts';
import { IS_ALBUM_ARTIST, mainKey, requireName, scopeOf, WITH_ALBUMS } from './names.ts';
import { worksComposedBy, worksPerformedBy } from './works.ts';

interface Appearance {
  role: Role;
  albumId: number;
  instruments: string | null;
}

/** Oldest first. */
function appearancesOf(store: Store, name: string): Appearance[] {
  return store.all<Appearance>(
    `SELECT iif(c.role = 'artist' AND ${IS_ALBUM_ARTIST}, 'albumArtist', c.role) AS role, albumId, instruments
     FROM ${WITH_ALBUMS} WHERE n.kind = 'person' AND n.main = ?
     ORDER BY coalesce(a.originalYear, a.year) NULLS LAST, a.artistSort, a.titleSort, a.id`,
    scopeOf('person').roles,
    mainKey(store, 'person', name),
  );
}

function albumsAs(store: Store, appearances: Appearance[], wanted: Role): Album[] {
  const idsAs = (one: Role): Set<number> =>
    new Set(appearances.flatMap(({ role, albumId }) => (role === one ? albumId : [])));
  const own = wanted === 'artist' ? idsAs('albumArtist') : undefined;
  return albumsById(
    store,
    [...idsAs(wanted)].filter((id) => !own?.has(id)),
  );
}

export function artistDetail(store: Store, name: string): ArtistDetail {
  return store.read(() => {
    const artist = requireName(store, 'artist', name);
    const appearances = appearancesOf(store, name);
    return {
      ...artist,
      albums: albumsAs(store, appearances, 'albumArtist'),
      appearsOn: albumsAs(store, appearances, 'artist'),
    };
  });
}

export function personDetail(store: Store, name: string): PersonDetail {
  return store.read(() => {
    const person = requireName(store, 'person', name);
    const appearances = appearancesOf(store, name);
    const spellings = store.all<{ name: string; sortName: string | null }>(
      "SELECT name, sortName FROM names WHERE kind = 'person' AND main = ? ORDER BY key != main, key",
      mainKey(store, 'person', name),
    );
    const ownFirst: Role[] = ['albumArtist', ...ROLE_NAMES.filter((role) => role !== 'albumArtist')];
    return {
      ...person,
      sortName: spellings.find(({ sortName }) => sortName)?.sortName ?? null,
      aliases: spellings.slice(1).map((spelling) => spelling.name),
      instruments: [...new Set(appearances.flatMap(({ instruments }) => instruments?.split('\n') ?? []))],
      roles: ownFirst
        .map((role) => ({ role, albums: albumsAs(store, appearances, role) }))
        .filter(({ albums }) => albums.length > 0),
      works: worksComposedBy(store, person.name),
      performed: worksPerformedBy(store, person.name),
    };
  });
}
