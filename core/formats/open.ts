import { OnebitError } from '../errors.ts';
import { openAudio, probeAudio, type ProbeOptions, readAudioCover } from './audio-file.ts';
import type { Cover, MediaInfo, OpenOptions, Source, TrackInfo, TrackRef } from './types.ts';

export function probe(path: string, options: ProbeOptions = {}): Promise<MediaInfo> {
  return probeAudio(path, options);
}

/** The embedded cover only. */
export function readCover(path: string): Promise<Cover | undefined> {
  return readAudioCover(path);
}

/** One entry for a plain file, and those of all areas for an image. */
export function tracksOf(info: MediaInfo): TrackInfo[] {
  const { path, container, codec, lossless, format, seconds, tags, hasCover } = info;
  return info.tracks ?? [{ ref: { path }, container, codec, lossless, format, seconds, tags, hasCover }];
}

/** The tracks of one area of an image, by default its first. Other files have no areas. */
export function tracksOfArea(info: MediaInfo, area?: TrackRef['area']): TrackInfo[] {
  const tracks = tracksOf(info);
  const hasAreas = tracks.some(({ ref }) => ref.area);
  const wanted = hasAreas ? (area ?? tracks[0].ref.area ?? 'stereo') : 'stereo';
  return tracks.filter(({ ref }) => (ref.area ?? 'stereo') === wanted);
}

function findTrack(info: MediaInfo, ref: TrackRef): TrackInfo {
  const tracks = tracksOfArea(info, ref.area);
  if (tracks.length === 0 && ref.area) throw new OnebitError('invalid', `${ref.path}: it has no ${ref.area} area`);
  if (ref.track === undefined) {
    const whole = { ...tracksOf({ ...info, tracks: undefined })[0], ref };
    if (!ref.area) return whole;
    const { format, codec } = tracks[0];
    return { ...whole, format, codec, seconds: tracks.reduce((sum, { seconds }) => sum + seconds, 0) };
  }
  const track = tracks[ref.track - 1];
  if (track) return track;
  const count = tracks.length === 1 ? 'only one' : tracks.length;
  throw new OnebitError('invalid', `${ref.path}: there is no track ${ref.track}, as it has ${count}`);
}

export async function trackInfo(ref: TrackRef): Promise<TrackInfo> {
  return findTrack(await probe(ref.path), ref);
}

export async function openSource(ref: TrackRef, options: OpenOptions = {}): Promise<Source> {
  if (ref.track === undefined) return openAudio(ref, options);
  return openAudio((await trackInfo(ref)).ref, options);
}
