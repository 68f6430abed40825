import { OnebitError } from '../errors.ts';
import { openAudio, probeAudio, type ProbeOptions, readAudioCover } from './audio-file.ts';
import { type Album, readCueAlbum, withEmbeddedSheet } from './cue/index.ts';
import { partsSource } from './cue/parts-source.ts';
import { fileKind } from './file-kinds.ts';
import { mayHaveEmphasis } from './pre-emphasis.ts';
import { withShortTags } from './tags/shorten.ts';
import type { Cover, MediaInfo, OpenOptions, Source, Tags, TrackInfo, TrackRef } from './types.ts';

async function readAlbum(path: string, options: ProbeOptions = {}): Promise<Album> {
  return fileKind(path) === 'cue' ? readCueAlbum(path, options) : withEmbeddedSheet(await probeAudio(path, options));
}

/** Giant tags are cut short. `wholeTags` has them in full. */
export async function probe(path: string, options: ProbeOptions = {}): Promise<MediaInfo> {
  return withShortTags((await readAlbum(path, options)).info);
}

/** The embedded cover only. A cue sheet's is that of its first audio file. */
export async function readCover(path: string): Promise<Cover | undefined> {
  return readAudioCover(fileKind(path) === 'cue' ? (await probe(path)).audioFiles![0] : path);
}

function wholeFile(info: MediaInfo): TrackInfo {
  const { path, container, codec, lossless, format, seconds, tags, hasCover, preEmphasis } = info;
  const audio = { container, codec, lossless, format, seconds, tags, hasCover };
  return { ref: { path }, ...audio, ...(preEmphasis && { preEmphasis }) };
}

/** One entry for a plain file, and those of all areas for an image. */
export function tracksOf(info: MediaInfo): TrackInfo[] {
  return info.tracks ?? [wholeFile(info)];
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
    if (!ref.area) return wholeFile(info);
    const { format, codec } = tracks[0];
    return { ...wholeFile(info), ref, format, codec, seconds: tracks.reduce((sum, { seconds }) => sum + seconds, 0) };
  }
  const track = tracks.find((candidate) => (candidate.ref.track ?? 1) === ref.track);
  if (track) return track;
  const cause = info.audioFiles && info.warnings.length > 0 ? 'with audio' : `among its ${tracks.length}`;
  throw new OnebitError('invalid', `${ref.path}: there is no track ${ref.track} ${cause}`);
}

/** A ref with no track stands for the whole file, sheet or area. */
export async function trackInfo(ref: TrackRef): Promise<TrackInfo> {
  return findTrack(await probe(ref.path), ref);
}

/** With nothing cut short, for a conversion to carry over. */
export async function wholeTags(ref: TrackRef): Promise<Tags> {
  return findTrack((await readAlbum(ref.path)).info, ref).tags;
}

async function openTrack(ref: TrackRef, options: OpenOptions): Promise<[Source, TrackInfo | undefined]> {
  if (ref.track === undefined && fileKind(ref.path) !== 'cue') {
    const source = await openAudio(ref, options);
    return [source, mayHaveEmphasis(source.format) ? await trackInfo(ref).catch(() => undefined) : undefined];
  }
  const { info, tracks, image = ref.path } = await readAlbum(ref.path);
  const wanted = findTrack(info, ref);
  if (!tracks) return [await openAudio({ ...wanted.ref, path: image }, options), wanted];
  const parts = tracks
    .filter((track) => ref.track === undefined || track.info === wanted)
    .flatMap((track) => track.parts);
  return [await partsSource(parts, wanted.format, options), wanted];
}

export async function openSource(ref: TrackRef, options: OpenOptions = {}): Promise<Source> {
  const [source, track] = await openTrack(ref, options);
  return track?.preEmphasis ? { ...source, preEmphasis: true } : source;
}
