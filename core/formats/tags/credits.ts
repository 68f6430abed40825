import type { Tags } from '../types.ts';
import { type Credit, type Role, ROLE_NAMES, type RoleRow, ROLES } from './roles.ts';
import { type TagValues, valuesOf } from './values.ts';

/** Roon's list, of "Name - Role". */
const PERSONNEL = 'PERSONNEL';
const MOST_CREDITS = 300;
const LONGEST_NAME = 300;

function splitAt(values: string[], separator: string): string[] {
  return values.flatMap((value) => value.split(separator).map((part) => part.trim())).filter(Boolean);
}

/** ID3v2.3 joins people with a slash, but so does AC/DC. Only the ids or the credit can tell which is meant. */
function splitSlashes(names: string[], idCount: number, credit = names[0]): string[] {
  if (names.length !== 1) return names;
  const parts = splitAt(names, '/');
  const creditHasParts = !credit.includes(names[0]) && parts.every((part) => credit.includes(part));
  return parts.length === idCount || creditHasParts ? parts : splitAt(names, ' / ');
}

/** "Reed, Ada & Lund, Bo" is cut at the words that join the people in "Ada Reed & Bo Lund". */
function splitLikeCredit(sorted: string, credit: string, names: string[]): string[] {
  const parts: string[] = [];
  let [rest, at] = [sorted, credit.indexOf(names[0]) + names[0].length];
  for (const name of names.slice(1)) {
    const next = credit.indexOf(name, at);
    const joint = credit.slice(at, next);
    // A comma also stands within a sort name.
    if (next <= at || joint.trim() === ',' || !rest.includes(joint)) return [];
    parts.push(rest.slice(0, rest.indexOf(joint)));
    [rest, at] = [rest.slice(rest.indexOf(joint) + joint.length), next + name.length];
  }
  return [...parts, rest];
}

function sortNamesOf(values: TagValues, { sortTags = [] }: RoleRow, names: string[], credit: string): string[] {
  const readings = sortTags.flatMap((tag) => {
    const list = values.get(tag);
    return list ? [list, splitAt(list, ';'), splitAt(list, '/'), splitLikeCredit(list[0], credit, names)] : [];
  });
  return readings.find((list) => list.length === names.length) ?? [];
}

function roleOfWord(word: string): Role | undefined {
  return ROLE_NAMES.find((role) => ROLES[role].words?.test(word));
}

/** `parts` lists jobs and instruments. Each job is a credit, and the instruments together are one. */
function creditsByParts(name: string, parts: string): Credit[] {
  const words = splitAt([parts], ',');
  const instrument = words.filter((word) => !roleOfWord(word)).join(', ');
  const jobs = words.flatMap((word) => roleOfWord(word) ?? []).map((role): Credit => ({ role, name }));
  if (instrument) return [...jobs, { role: 'soloist', name, instrument }];
  return jobs.length > 0 ? jobs : [{ role: 'soloist', name }];
}

function performerCredits(text: string): Credit[] {
  const open = text.endsWith(')') ? text.indexOf(' (') : -1;
  return open > 0 ? creditsByParts(text.slice(0, open).trim(), text.slice(open + 2, -1)) : creditsByParts(text, '');
}

function personnelCredits(text: string): Credit[] {
  const dash = text.lastIndexOf(' - ');
  return dash > 0 ? creditsByParts(text.slice(0, dash).trim(), text.slice(dash + 3)) : creditsByParts(text, '');
}

function creditsInRole(values: TagValues, role: Role): Credit[] {
  const row = ROLES[role];
  const written = row.tags.flatMap((tag) => values.get(tag) ?? []);
  if (role === 'soloist') return splitAt(written, ';').flatMap(performerCredits);
  const listed = values.get(row.listTag ?? '');
  if (written.length === 0 && !listed) return [];
  const ids = splitAt(splitAt(values.get(row.idTag ?? '') ?? [], '/'), ';');
  const credit = written.join('; ');
  const whole = listed && listed.length > 1 ? listed : splitAt(listed ?? written, ';');
  const names = splitSlashes(whole, ids.length, credit || undefined);
  if (names.length === 0) return [];
  const sortNames = sortNamesOf(values, row, names, credit);
  return names.map((name, index) => ({
    role,
    name,
    ...(sortNames[index] && { sortName: sortNames[index] }),
    ...(ids.length === names.length && { id: ids[index].toLowerCase() }),
  }));
}

/** Quod Libet writes PERFORMER:VIOLIN=Name. */
function namedPerformers(values: TagValues): Credit[] {
  return [...values]
    .filter(([tag]) => tag.startsWith('PERFORMER:'))
    .flatMap(([tag, names]) => names.flatMap((name) => creditsByParts(name, tag.slice(10).toLowerCase())));
}

/** Everyone whom the tags name, by the order of the roles. A person is in a role once, with all their instruments. */
export function creditsOf(tags: Tags, values: TagValues = valuesOf(tags)): Credit[] {
  const found = [
    ...ROLE_NAMES.flatMap((role) => creditsInRole(values, role)),
    ...namedPerformers(values),
    ...(values.get(PERSONNEL) ?? []).flatMap(personnelCredits),
  ];
  const credits = new Map<string, Credit>();
  for (const credit of found.slice(0, MOST_CREDITS)) {
    const key = `${credit.role} ${credit.name}`;
    const known = credits.get(key);
    if (!known) credits.set(key, { ...credit, name: credit.name.slice(0, LONGEST_NAME) });
    else if (credit.instrument)
      known.instrument = [...new Set(splitAt([known.instrument ?? '', credit.instrument], ','))].join(', ');
  }
  return [...credits.values()].sort((a, b) => ROLE_NAMES.indexOf(a.role) - ROLE_NAMES.indexOf(b.role));
}

export type Person = Omit<Credit, 'role'>;

/** The free lists without one role. A line that also gives its person another role stays for that one. */
function listsWithout(values: TagValues, role: Role): Record<string, string[]> {
  const changes: Record<string, string[]> = {};
  for (const [tag, lines] of values) {
    if (tag.startsWith('PERFORMER:') && creditsByParts('', tag.slice(10))[0].role === role) changes[tag] = [];
    if (tag !== PERSONNEL && !ROLES.soloist.tags.includes(tag)) continue;
    changes[tag] = lines.flatMap((line) => {
      const credits = tag === PERSONNEL ? personnelCredits(line) : splitAt([line], ';').flatMap(performerCredits);
      const kept = credits.filter((credit) => credit.role !== role);
      if (kept.length === credits.length) return [line];
      return kept.map(({ name, instrument, role: other }) => {
        const part = other === 'soloist' ? instrument : other;
        return !part ? name : tag === PERSONNEL ? `${name} - ${part}` : `${name} (${part})`;
      });
    });
  }
  return changes;
}

/** The changes of tags that make `people` all who are in a role. Those who stay keep their sort names and ids. */
export function creditChanges(tags: Tags, role: Role, people: Person[]): Record<string, string[]> {
  const row = ROLES[role];
  const values = valuesOf(tags);
  const before = creditsOf(tags, values).filter((credit) => credit.role === role);
  const after = people.map((person) => {
    const { sortName, id } = before.find(({ name }) => name === person.name) ?? {};
    return { sortName, id, ...person };
  });
  const text = (list: Person[]): string =>
    JSON.stringify(list.map((one) => [one.name, one.sortName, one.id, one.instrument]));
  if (text(before) === text(after)) return {};

  const changes = listsWithout(values, role);
  const cleared = [...(role === 'soloist' ? [] : row.tags), ...(row.sortTags ?? []), row.listTag, row.idTag];
  for (const tag of cleared) if (tag) changes[tag] = [];
  const names = after.map(({ name, instrument }) =>
    role === 'soloist' && instrument ? `${name} (${instrument})` : name,
  );
  changes[row.tags[0]] = [...(changes[row.tags[0]] ?? []), ...names];
  if (row.sortTags && after.some(({ sortName }) => sortName))
    changes[row.sortTags[0]] = after.map(({ name, sortName }) => sortName || name);
  if (row.idTag && after.every(({ id }) => id)) changes[row.idTag] = after.map(({ id }) => id!);
  return changes;
}
