/** Who is named on a track. Genres and labels are listed and filtered as people are, so they count as roles here. */
import { type Credit, type Role, ROLE_NAMES } from '../../formats/tags/roles.ts';
import { nameKey, remembering, splitNames } from './text.ts';

/** An album artist is listed as an artist. */
export type ListedRole = Exclude<Role, 'albumArtist'> | 'genre' | 'label';
export type NameKind = 'person' | 'genre' | 'label';

export const PERSON_ROLES = ROLE_NAMES.filter((role) => role !== 'albumArtist');
const COLUMN_ROLES = ['artist', 'albumArtist', 'composer'] as const;

export interface Credited {
  credits: string | null;
  artist: string;
  albumArtist: string | null;
  composer: string | null;
}

export function kindOf(role: ListedRole): NameKind {
  return role === 'genre' || role === 'label' ? role : 'person';
}

export function rolesOf(kind: NameKind): ListedRole[] {
  return kind === 'person' ? PERSON_ROLES : [kind];
}

const parseCredits = remembering((json) => JSON.parse(json) as Credit[]);

function creditsInColumn(track: Credited, role: (typeof COLUMN_ROLES)[number]): Credit[] {
  return splitNames(track[role] ?? '').map((name) => ({ role, name }));
}

export function trackCredits(track: Credited): Credit[] {
  return track.credits ? parseCredits(track.credits) : COLUMN_ROLES.flatMap((role) => creditsInColumn(track, role));
}

export function namesIn(track: Credited, role: Role): string[] {
  if (track.credits) return parseCredits(track.credits).flatMap((credit) => (credit.role === role ? credit.name : []));
  return role === 'artist' || role === 'albumArtist' || role === 'composer' ? splitNames(track[role] ?? '') : [];
}

/** The value of the `credits` column, for what the tags say. Most tracks need none. */
export function creditsColumn(track: Omit<Credited, 'credits'>, tagged: Credit[]): string | null {
  const plain = { ...track, credits: null };
  const people = tagged.flatMap((credit): Credit[] => {
    const names = splitNames(credit.name);
    return names.length === 1 ? [credit] : names.map((name) => ({ role: credit.role, name }));
  });
  // An artist who is known only from the path, or from the album artist's tag.
  if (!people.some(({ role }) => role === 'artist')) people.unshift(...creditsInColumn(plain, 'artist'));
  const json = JSON.stringify(people);
  return json === JSON.stringify(trackCredits(plain)) ? null : json;
}

const setOf = remembering((lines) => new Set(lines.split('\n')));

/** For SQL. `roles` and `keys` have one to a line. */
export function hasCredit(
  credits: string | null,
  artist: string,
  albumArtist: string | null,
  composer: string | null,
  roles: string,
  keys: string,
): number {
  const [wantedRoles, wantedKeys] = [setOf(roles), setOf(keys)];
  const isWanted = ({ role, name }: Credit): boolean =>
    wantedRoles.has(role === 'albumArtist' ? 'artist' : role) && wantedKeys.has(nameKey(name));
  return Number(trackCredits({ credits, artist, albumArtist, composer }).some(isWanted));
}

/** For SQL, on a tag such as the genre. */
export function hasName(tag: string | null, key: string): number {
  return Number(splitNames(tag ?? '').some((name) => nameKey(name) === key));
}

/** What the tracks of one part say of one name in one role. */
export interface PartCredit {
  role: ListedRole;
  key: string;
  name: string;
  trackCount: number;
  sortName?: string;
  id?: string;
  instruments: Set<string>;
}

export function partCredits(tracks: (Credited & { genre: string | null; label: string | null })[]): PartCredit[] {
  const credits = new Map<string, PartCredit>();
  const alike = Map.groupBy(tracks, (t) =>
    [t.credits, t.artist, t.albumArtist, t.composer, t.genre, t.label].join('\n'),
  );
  for (const group of alike.values()) {
    const counted = new Set<PartCredit>();
    const add = (role: ListedRole, { name, sortName, id, instrument }: Omit<Credit, 'role'>): void => {
      const key = nameKey(name);
      const credit = credits.get(role + key) ?? { role, key, name, trackCount: 0, instruments: new Set() };
      credits.set(role + key, credit);
      credit.sortName ??= sortName;
      credit.id ??= id;
      for (const one of instrument?.split(', ') ?? []) credit.instruments.add(one);
      counted.add(credit);
    };
    for (const credit of trackCredits(group[0])) add(credit.role === 'albumArtist' ? 'artist' : credit.role, credit);
    for (const role of ['genre', 'label'] as const)
      for (const name of splitNames(group[0][role] ?? '')) add(role, { name });
    for (const credit of counted) credit.trackCount += group.length;
  }
  return [...credits.values()];
}
