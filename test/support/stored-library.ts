import { join } from 'node:path';
import { Catalogue } from '../../core/library/catalogue/catalogue.ts';
import { trackFacts } from '../../core/library/model/track-facts.ts';
import { storeFolder } from '../../core/library/scan/store-folder.ts';
import { generateLibrary } from './generated-library.ts';

/** Stores tracks as a scan would that had read these tags, with no files. Each is `{ path, tags, rate, seconds }`. */
export function storeTracks(store, musicFolder, tracks) {
  Catalogue.change(store, (catalogue) => {
    for (const [folder, ofFolder] of Map.groupBy(tracks, ({ path }) => join(musicFolder, path, '..'))) {
      const results = ofFolder.map(({ path, tags, rate = 2822400, seconds = 200 }) => {
        const [file, format] = [path.split('/').at(-1), { kind: 'dsd', rate, channels: 2 }];
        const stored = { codec: 'dsd', lossless: true, format, tags };
        const info = { ...stored, ref: { path }, container: 'dsf', seconds, hasCover: false };
        const facts = trackFacts(info, { musicFolder, folder, file, stamp: '1:1:1', excerpt: path });
        return { name: file, warnings: [], tracks: [Object.assign(facts, { info: JSON.stringify(stored) })] };
      });
      const changed = { signature: '', files: results, picture: null, namedPictures: [], failures: [] };
      storeFolder(catalogue, { path: folder, listing: { realPath: folder, subfolders: [], changed }, results });
    }
  });
}

/** The tracks of a generated library, for `storeTracks`. */
export function generatedTracks(count, seed = 1) {
  const write = (path, { track, disc, date, ...tags }, { rate }) => ({
    path,
    rate,
    seconds: 60 + (path.length % 7) * 30,
    tags: { ...tags, trackNumber: track, discNumber: disc, date: String(date) },
  });
  return generateLibrary('', count, { seed, write }).paths;
}
