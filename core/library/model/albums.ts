/** Joins parts that share a title into versions, and versions into albums. Play on those albums reaches every recording once. */
import { basename, dirname } from 'node:path';
import { areCopies } from './copies.ts';
import { groupingOf } from './grouping.ts';
import { placeOf } from './path-names.ts';
import { nameKey } from './text.ts';
import { UNKNOWN_ARTIST } from './track-facts.ts';
import {
  byPath,
  byPreference,
  kindOfFormat,
  type Part,
  slotOf,
  VARIOUS_ARTISTS,
  type Version,
  versionOf,
} from './versions.ts';

const UNKNOWN = nameKey(UNKNOWN_ARTIST);
const NO_ONE = new Set([VARIOUS_ARTISTS, UNKNOWN_ARTIST, 'Various', 'VA'].map(nameKey));

type Joins = (a: Version, b: Version) => boolean;

function sharesHome(a: Version, b: Version): boolean {
  return a.home === b.home && (!a.taggedKey || !b.taggedKey || a.taggedKey === b.taggedKey);
}

function areRelated(a: Version, b: Version): boolean {
  if (a.parts[0].grouping || sharesHome(a, b)) return true;
  if (a.artistKey === b.artistKey) return !NO_ONE.has(a.artistKey) || a.parts[0].artists[0] === b.parts[0].artists[0];
  return a.artistKey === UNKNOWN || b.artistKey === UNKNOWN;
}

/** The parts of `b` that `a` has no copy of. The two may be divided differently, as a set in one folder and in two. */
function partsMissingFrom<P extends Part>(a: Version<P>, b: Version<P>): P[] {
  const related = areRelated(a, b);
  if (areCopies(a.parts, b.parts, related)) return [];
  if (a.parts.length + b.parts.length === 2) return b.parts;
  return b.parts.filter((part) => !a.parts.some((other) => areCopies([other], [part], related)));
}

const overlaps: Joins = (a, b) => partsMissingFrom(a, b).length < b.parts.length;

/** Some programs file each track of a compilation under its own artist. */
const isOneCompilation: Joins = (a, b) => {
  const isMarked = ({ taggedKey, parts }: Version): boolean =>
    taggedKey ? NO_ONE.has(taggedKey) : parts[0].compilation;
  return isMarked(a) && isMarked(b) && basename(a.home) === basename(b.home);
};

const areSideBySide: Joins = (a, b) => a.artistKey === b.artistKey && dirname(a.home) === dirname(b.home);

/** Old releases of a set have an id for each disc, so ids part only what lies in different albums' folders. */
const areOtherReleases: Joins = (a, b) => {
  const [one, other] = [a, b].map(({ parts }) => parts[0].releaseId);
  return a.home !== b.home && one !== undefined && other !== undefined && one !== other;
};

/** Pieces of one set by their numbers: in one album's folder, or side by side under any names. */
const continues: Joins = (a, b) => {
  if (!(sharesHome(a, b) || areSideBySide(a, b) || isOneCompilation(a, b)) || areOtherReleases(a, b)) return false;
  const taken = new Set(a.parts.flatMap((part) => part.places));
  return b.parts.every((part) => part.places.every((place) => !taken.has(place)));
};

/** Discs that all claim to be the first: in one folder, or in any folders within one that has the album's name. */
const isAnotherDisc: Joins = (a, b) => {
  if (Math.sign(a.onlineCount) !== Math.sign(b.onlineCount) || areOtherReleases(a, b)) return false;
  if (sharesHome(a, b)) return true;
  const title = nameKey(a.parts[0].title);
  const names = (folder: string): boolean => ` ${nameKey(basename(folder))} `.includes(` ${title} `);
  const isOwnAlbum = (part: Part): boolean => names(placeOf(part.folder).home);
  return (
    areSideBySide(a, b) &&
    a.year === b.year &&
    !a.artistKey.includes(title) &&
    names(dirname(a.home)) &&
    ![...a.parts, ...b.parts].some(isOwnAlbum)
  );
};

const byFormat = ({ format }: Version): string => kindOfFormat(format);
const byChannels = ({ format }: Version): string => String(format.channels > 2);

function joinDiscs<P extends Part>(
  versions: Version<P>[],
  kind: (version: Version) => string,
  joins: Joins,
): Version<P>[] {
  return [...Map.groupBy(versions, kind).values()].flatMap((alike) => {
    const joined: Version<P>[] = [];
    for (const version of alike) {
      const at = joined.findIndex((other) => joins(other, version) && !overlaps(other, version));
      if (at < 0) joined.push(version);
      else joined[at] = versionOf([...joined[at].parts, ...version.parts]);
    }
    return joined;
  });
}

/** Versions that share any disc are of one album. */
function gatherCopies<P extends Part>(versions: Version<P>[]): Version<P>[][] {
  let albums: Version<P>[][] = [];
  for (const version of versions) {
    const met = albums.filter((members) => members.some((member) => overlaps(member, version)));
    if (met.length > 0) albums = albums.filter((members) => !met.includes(members));
    albums.push([...met.flat(), version]);
  }
  return albums;
}

/** Play takes the first version alone, so that one is given any disc which only another has. */
function completed<P extends Part>(versions: Version<P>[]): Version<P>[] {
  const [preferred, ...rest] = versions.toSorted(byPreference);
  const heard = [preferred];
  const others = rest.flatMap((version) => {
    const lacks = [versionOf(heard.flatMap(({ parts }) => parts)), ...heard].map((one) =>
      partsMissingFrom(one, version),
    );
    const missing = version.parts.filter((part) => lacks.every((parts) => parts.includes(part)));
    if (missing.length > 0) heard.push(versionOf(missing));
    const left = version.parts.filter((part) => !missing.includes(part));
    return left.length > 0 ? [versionOf(left)] : [];
  });
  return [{ ...versionOf(heard.flatMap(({ parts }) => parts)), format: preferred.format }, ...others];
}

function byListener<P extends Part>(pieces: Version<P>[], asVersions: boolean): Version<P>[] {
  const whole = (some: Version<P>[]): Version<P>[] => completed(joinDiscs(some, byFormat, () => true));
  if (!asVersions) return whole(pieces);
  return [...Map.groupBy(pieces, ({ parts }) => slotOf(parts[0])).values()]
    .map(whole)
    .sort(([a], [b]) => byPreference(a, b))
    .flat();
}

/** Each album is a list of versions, the preferred one first. The order in which parts were found makes no difference. */
export function joinIntoAlbums<P extends Part>(parts: P[]): Version<P>[][] {
  const pieces = parts.toSorted(byPath).map((part) => versionOf([part]));
  if (pieces.length < 2) return pieces.map((piece) => [piece]);
  const grouping = groupingOf(parts[0].grouping);
  if (grouping) return [byListener(pieces, grouping.asVersions)];
  const sets = joinDiscs(joinDiscs(pieces, byFormat, continues), byFormat, isAnotherDisc);
  return gatherCopies(joinDiscs(sets, byChannels, continues)).map(completed);
}
