// Lays a sheet's tracks over its audio files.
import { type AudioFormat, framesPerSecond, speakersOf } from '../../audio.ts';
import { isCdAudio } from '../pre-emphasis.ts';
import type { MediaInfo, TrackInfo } from '../types.ts';
import type { Mark, Sheet, SheetTrack } from './parse.ts';
import { sheetTrackTags } from './track-tags.ts';

/** A stretch of one file. */
export interface Part {
  path: string;
  start: number;
  frames: number;
  /** Such a part is read until the file ends, since the length of a lossy file may be an estimate. */
  endsWithFile: boolean;
}

export interface AlbumTrack {
  info: TrackInfo;
  parts: Part[];
}

/** One for each FILE line: undefined where the file is missing or cannot be read. */
export type SheetAudio = (MediaInfo | undefined)[];

export function isSameFormat(a: AudioFormat, b: AudioFormat): boolean {
  const bitsOf = (format: AudioFormat): number => (format.kind === 'pcm' ? format.bits : 0);
  return (
    a.kind === b.kind && a.rate === b.rate && bitsOf(a) === bitsOf(b) && speakersOf(a).join() === speakersOf(b).join()
  );
}

/** A gap at the head of a file stays with its own track where the track before cannot carry on into that file. */
function settle(mark: Mark, earlier: SheetTrack | undefined, audio: SheetAudio): Mark {
  if (!earlier || earlier.start.file === mark.file) return mark;
  const [before, own] = [audio[earlier.start.file], audio[mark.file]];
  return before && own && isSameFormat(before.format, own.format) ? mark : { file: mark.file, seconds: 0 };
}

function partsBetween(start: Mark, end: Mark, audio: SheetAudio, format: AudioFormat): Part[] {
  const toFrames = (seconds: number): number => Math.round(seconds * framesPerSecond(format));
  return audio.slice(start.file, end.file + 1).flatMap((info, offset) => {
    if (!info || !isSameFormat(info.format, format)) return [];
    const from = offset === 0 ? toFrames(start.seconds) : 0;
    const until = start.file + offset === end.file ? end.seconds : Infinity;
    const frames = toFrames(Math.min(until, info.seconds)) - from;
    return frames > 0 ? [{ path: info.path, start: from, frames, endsWithFile: until === Infinity }] : [];
  });
}

/** One entry for each of the sheet's tracks, undefined where none of its audio is there. */
export function layTracks(path: string, sheet: Sheet, audio: SheetAudio): (AlbumTrack | undefined)[] {
  return sheet.tracks.map((track, index) => {
    const own = audio[track.file];
    if (!own) return undefined;
    const end = track.end ? settle(track.end, track, audio) : { file: audio.length - 1, seconds: Infinity };
    const parts = partsBetween(settle(track.start, sheet.tracks[index - 1], audio), end, audio, own.format);
    if (parts.length === 0) return undefined;
    const tags = sheetTrackTags(sheet, index, own, own.path === path);
    const { container, codec, lossless, format, hasCover } = own;
    const inner = own.tracks?.length === sheet.tracks.length ? own.tracks[index] : own;
    const flag = (inner.preEmphasis || (track.preEmphasis && isCdAudio(format))) && { preEmphasis: true };
    const seconds = parts.reduce((sum, { frames }) => sum + frames, 0) / framesPerSecond(format);
    return {
      info: { ref: { path, track: index + 1 }, container, codec, lossless, format, seconds, tags, hasCover, ...flag },
      parts,
    };
  });
}
