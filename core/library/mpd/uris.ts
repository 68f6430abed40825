import { basename, sep } from 'node:path';
import { readableName } from '../../formats/raw-names.ts';
import type { TrackRef } from '../../formats/types.ts';
import { oneLine } from './lines.ts';

export const SURROUND_SUFFIX = ' (multichannel)';
/** Where a queued file seems to lie when it is in no music folder. Its real place is not a client's business. */
const ELSEWHERE = '(not in the library)';

/**
 * Names tracks as MPD would. Of several music folders, each is a directory under its own name. A file of several
 * tracks is a directory too, and an image's multichannel area another.
 */
export function songNamer(musicFolders: string[]): (ref: TrackRef) => string {
  const taken = new Set<string>();
  const roots = musicFolders.toSorted().map((path) => {
    const own = basename(path) || path.replace(/\W/g, '') || 'Music';
    let name = own;
    for (let n = 2; taken.has(name); n++) name = `${own} (${n})`;
    taken.add(name);
    return { start: path.endsWith(sep) ? path : path + sep, name: musicFolders.length > 1 ? `${name}/` : '' };
  });
  return ({ path, track, area }) => {
    const root = roots.find(({ start }) => path.startsWith(start));
    const file = root
      ? root.name + path.slice(root.start.length).replaceAll(sep, '/')
      : `${ELSEWHERE}/${basename(path)}`;
    const part = `${area === 'multichannel' ? SURROUND_SUFFIX : ''}/track${String(track).padStart(4, '0')}`;
    return oneLine(readableName(track ? file + part : file));
  };
}
