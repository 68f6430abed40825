import { dirname, sep } from 'node:path';
import { OnebitError } from '../../errors.ts';
import { readableName } from '../../formats/raw-names.ts';
import { ROLE_NAMES } from '../../formats/tags/roles.ts';
import { correctedTags } from '../catalogue/corrections.ts';
import { placeOf } from '../model/path-names.ts';
import { nameKey } from '../model/text.ts';
import { type Extras, extrasOf } from '../model/track-facts.ts';
import type { Store } from '../store/store.ts';
import type { AlbumDetail, AlbumVersion, FormatSummary, Track } from '../types.ts';
import { albumsById, versionTrackIds } from './albums.ts';
import { tracksById } from './tracks.ts';

const CHANNEL_NAMES: Record<number, string> = { 1: ' mono', 2: '', 4: ' 4.0', 5: ' 5.0', 6: ' 5.1', 8: ' 7.1' };

const pathOf = ({ discs }: AlbumVersion): string => readableName(discs[0].tracks[0].ref.path);

/** What may tell two versions in one format apart, the most telling first. */
const DIFFERENCES: ((version: AlbumVersion, alike: AlbumVersion[]) => string | null | undefined)[] = [
  ({ edition }) => edition,
  ({ date }) => date?.slice(0, 4),
  ({ catalogueNumber }) => catalogueNumber,
  ({ recordLabel }) => recordLabel,
  (version, alike) => {
    const others = alike.map((other) => pathOf(other).split(sep));
    return pathOf(version)
      .split(sep)
      .find((name, depth) => others.some((other) => other[depth] !== name));
  },
  (version, alike) => String(alike.indexOf(version) + 1),
];

function labelDistinctly(versions: AlbumVersion[]): AlbumVersion[] {
  for (const difference of DIFFERENCES)
    for (const alike of Map.groupBy(versions, ({ label }) => label).values()) {
      const notes = alike.map((version) => difference(version, alike));
      if (new Set(notes).size > 1) for (const [at, note] of notes.entries()) if (note) alike[at].label += ` · ${note}`;
    }
  return versions;
}

function formatLabel({ label, channels, container }: FormatSummary): string {
  return `${label}${CHANNEL_NAMES[channels] ?? ` ${channels} channels`} · ${container.toUpperCase()}`;
}

/** By role, and then as the tags have them. */
export function creditsOfTracks(tracks: Track[]): AlbumVersion['credits'] {
  const all = tracks.flatMap(({ id, credits }) => credits.map((credit) => ({ id, credit })));
  return [...Map.groupBy(all, ({ credit }) => `${credit.role} ${nameKey(credit.name)} ${credit.instrument}`).values()]
    .map((group) => ({ ...group[0].credit, trackIds: [...new Set(group.map(({ id }) => id))] }))
    .sort((a, b) => ROLE_NAMES.indexOf(a.role) - ROLE_NAMES.indexOf(b.role));
}

function extrasOfTrack(store: Store, { id }: Track): Extras {
  return extrasOf(store.get('SELECT extras FROM tracks WHERE id = ?', id)!);
}

function discTitle(store: Store, tracks: Track[]): string | null {
  const tagged = tracks
    .values()
    .map((track) => extrasOfTrack(store, track).discSubtitle)
    .find(Boolean);
  return tagged ?? placeOf(readableName(dirname(tracks[0].ref.path))).discTitle ?? null;
}

function dateOf(store: Store, { id, year }: Track): string | null {
  const sql =
    "SELECT info -> 'tags' AS tags, corrections FROM tracks t JOIN details d ON d.trackId = t.id WHERE t.id = ?";
  const { tags, corrections } = store.get<{ tags: string; corrections: string | null }>(sql, id)!;
  return correctedTags(JSON.parse(tags), corrections).date ?? year?.toString() ?? null;
}

function albumVersion(store: Store, id: number): AlbumVersion {
  const tracks = tracksById(store, versionTrackIds(store, id));
  const [first] = tracks;
  const firstOf = (field: 'recordLabel' | 'catalogueNumber' | 'originalDate'): string | null =>
    tracks.find((track) => track[field])?.[field] ?? null;
  return {
    id,
    label: formatLabel(first.format),
    format: first.format,
    folder: dirname(first.ref.path),
    seconds: tracks.reduce((sum, track) => sum + track.seconds, 0),
    available: tracks.some((track) => track.available),
    recordLabel: firstOf('recordLabel'),
    catalogueNumber: firstOf('catalogueNumber'),
    date: dateOf(store, first),
    originalDate: firstOf('originalDate'),
    edition: extrasOfTrack(store, first).albumVersion ?? null,
    credits: creditsOfTracks(tracks),
    discs: [...Map.groupBy(tracks, (track) => track.disc)].map(([number, onDisc]) => ({
      number,
      title: discTitle(store, onDisc),
      tracks: onDisc,
    })),
  };
}

export function albumDetail(store: Store, id: number): AlbumDetail {
  return store.read(() => {
    const [album] = albumsById(store, [id]);
    if (!album) throw new OnebitError('missing', 'That album is no longer in the library');
    const versionIds = store.column('SELECT DISTINCT versionId FROM parts WHERE albumId = ? ORDER BY versionRank', id);
    const keys = store.value<string>('SELECT artistKeys FROM albums WHERE id = ?', id).trim().split('\n');
    const spelled = `SELECT name FROM credits c JOIN parts p ON p.id = c.partId WHERE p.albumId = ? AND role = 'artist' AND c.key = ?`;
    return {
      ...album,
      artists: keys.flatMap((key) => store.value<string>(spelled, id, key) ?? []),
      regrouped: store.value("SELECT 1 FROM parts WHERE albumId = ? AND summary -> 'grouping' IS NOT NULL", id) === 1,
      versions: labelDistinctly(versionIds.map((versionId) => albumVersion(store, versionId))),
    };
  });
}
