/** Changes to the tags of an image, a sheet or a read-only file. They are laid over what the file says, in order. */
import { join } from 'node:path';
import { applyChanges, type TagChanges } from '../../formats/tags/apply-changes.ts';
import type { Tags, TrackInfo, TrackRef } from '../../formats/types.ts';
import { isWithin } from '../model/path-names.ts';
import { trackFacts } from '../model/track-facts.ts';
import type { Store } from '../store/store.ts';
import { musicFolderPaths } from './music-folders.ts';
import type { TrackRow } from './track-rows.ts';

export function correctionsOf(json: string | null): TagChanges[] {
  return json ? (JSON.parse(json) as TagChanges[]) : [];
}

export function correctedTags(tags: Tags, corrections: string | null): Tags {
  return correctionsOf(corrections).reduce((before, changes) => applyChanges(before, changes), tags);
}

/** The track with its facts worked out again, to be stored. What identifies its file stays as the file has it. */
export function withCorrections(store: Store, folder: string, row: TrackRow): TrackRow {
  const { file, track, area, container, seconds, stamp, sound, names } = row;
  const info = row.info ?? store.value<string>('SELECT info FROM details WHERE trackId = ?', row.id);
  const stored = JSON.parse(info) as TrackInfo;
  const ref = { path: join(folder, file), track, area } as TrackRef;
  const tags = correctedTags(stored.tags, row.corrections);
  const musicFolder = musicFolderPaths(store).find((path) => isWithin(folder, path)) ?? folder;
  const facts = trackFacts(
    { ...stored, ref, container, seconds, hasCover: row.hasCover === 1, tags },
    { musicFolder, folder, file, stamp, excerpt: '' },
  );
  return { ...row, ...facts, sound, names, info };
}
