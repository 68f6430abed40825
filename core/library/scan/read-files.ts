import { closeSync, constants, openSync, readSync } from 'node:fs';
import { errorData, fileError } from '../../errors.ts';
import { isLeftOver } from '../../formats/cue/left-over.ts';
import { extensionOf, fileKind } from '../../formats/file-kinds.ts';
import { probe, tracksOf } from '../../formats/open.ts';
import { systemPath } from '../../formats/raw-names.ts';
import type { MediaInfo, Tags } from '../../formats/types.ts';
import { withSeparator } from '../model/path-names.ts';
import { trackFacts } from '../model/track-facts.ts';
import type { Approach, FileResult, ReadJob } from './jobs.ts';

/** Formats that keep their tags after the audio, so that retagging leaves a given offset as it was. */
const TAGS_AT_END = new Set(['dsf', 'dff', 'dsdiff', 'iso', 'wv', 'wav', 'aif', 'aiff', 'ape']);
const FLAC_MD5 = { position: 26, length: 16 };
const LONGEST_STORED = 10_000;
const BULKY = /LYRICS|CUESHEET|FINGERPRINT|REVIEW|BIOGRAPHY|^(EAC)?LOG(FILE)?$|^ITUN/;
const excerptBytes = Buffer.alloc(64);

/** A few bytes that depend on the audio and not on the tags. Where there are none, the exact length has to do. */
function excerptOf({ path, seconds }: MediaInfo): string {
  const extension = extensionOf(path);
  if (extension !== 'flac' && !TAGS_AT_END.has(extension)) return '';
  // Past the header, and well within the audio even when it is tightly compressed.
  const inAudio = { position: 256 + Math.min(Math.floor(seconds * 4000), 1 << 20), length: excerptBytes.length };
  const fd = openSync(systemPath(path), constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
  try {
    return excerptBytes.toString('latin1', 0, readSync(fd, excerptBytes, extension === 'flac' ? FLAC_MD5 : inAudio));
  } finally {
    closeSync(fd);
  }
}

/** Lyrics and the like would swell the database, and whoever needs them reads the file. */
function storedTags(tags: Tags): Tags {
  if (!tags.other) return tags;
  const kept = Object.entries(tags.other).filter(([name, text]) => text.length <= LONGEST_STORED && !BULKY.test(name));
  return { ...tags, other: Object.fromEntries(kept) };
}

export async function readFiles({ musicFolder, folder, files }: ReadJob, approach: Approach): Promise<FileResult[]> {
  const results: FileResult[] = [];
  for (const { name, stamp } of files) {
    const path = withSeparator(folder) + name;
    try {
      approach(path);
      const media = await probe(path, { blocking: true });
      const context = { musicFolder, folder, file: name, stamp, excerpt: excerptOf(media) };
      const tracks = tracksOf(media).map((track) => {
        const { codec, lossless, format, preEmphasis, tags } = track;
        const info = JSON.stringify({ codec, lossless, format, preEmphasis, tags: storedTags(tags) });
        return Object.assign(trackFacts(track, context), { info });
      });
      const { warnings, audioFiles, seconds } = media;
      results.push({ name, tracks, warnings, audioFiles, sheet: audioFiles && { seconds, tracks: media.tracks } });
    } catch (error) {
      const failure = fileError(path, error);
      const isHarmless = failure.code === 'missing' && fileKind(name) === 'cue' && (await isLeftOver(path));
      results.push({ name, tracks: [], warnings: [], error: isHarmless ? undefined : errorData(failure) });
    }
  }
  return results;
}
