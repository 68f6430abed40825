import { fileError, OnebitError } from '../../errors.ts';
import { probeAudio, type ProbeOptions } from '../audio-file.ts';
import { withSidecar } from '../sacd/sidecar.ts';
import { readSheetText } from '../sheet-file.ts';
import { trustedTags } from '../tags/trust.ts';
import type { MediaInfo, TrackRef } from '../types.ts';
import { type AlbumTrack, layTracks, type SheetAudio } from './album.ts';
import { findAudioFiles } from './find-audio.ts';
import { parseSheet, type Sheet } from './parse.ts';
import { overOwnTrack } from './track-tags.ts';

/** A file, and its tracks if a cue sheet cuts it into any. */
export interface Album {
  info: MediaInfo;
  tracks?: AlbumTrack[];
  /** Where the sheet only names the tracks, the file that holds their marks. */
  image?: string;
}

export async function readSheet(path: string): Promise<Sheet> {
  return parseSheet(path, await readSheetText(path));
}

async function probeFiles(
  path: string,
  sheet: Sheet,
  options: ProbeOptions,
): Promise<{ audio: SheetAudio; failures: OnebitError[] }> {
  const audio: SheetAudio = [];
  const failures: OnebitError[] = [];
  for (const [index, file] of (await findAudioFiles(path, sheet.files)).entries()) {
    const name = sheet.files[index];
    try {
      if (!file)
        throw new OnebitError('missing', name ? `its audio file "${name}" is missing` : 'it names no audio file');
      audio.push(withEmbeddedSheet(await probeAudio(file, options)).info);
    } catch (error) {
      const { code, message } = fileError(file ?? path, error);
      audio.push(undefined);
      failures.push(new OnebitError(code, `${path}: ${message}`));
    }
  }
  return { audio, failures };
}

/** An SACD image's marks always count, and an edited master's where the sheet has as many. The sheet adds its text. */
async function overOwnMarks(path: string, sheet: Sheet, own: MediaInfo | undefined): Promise<Album | undefined> {
  const fits = (area: TrackRef['area']): boolean =>
    own?.tracks?.filter(({ ref }) => ref.area === area).length === sheet.tracks.length;
  const isMaster = own?.container === 'dff' && !own.tags.other?.CUESHEET && fits(undefined);
  if (!own?.tracks || !(own.container === 'sacd' || isMaster)) return undefined;
  const tracks = own.tracks.map(({ ref, tags, ...track }) => ({
    ...track,
    ref: { ...ref, path },
    tags: fits(ref.area) ? overOwnTrack(sheet, ref.track! - 1, tags) : tags,
  }));
  const info = {
    ...own,
    path,
    container: 'cue',
    tags: trustedTags(sheet.tags, own.tags),
    tracks,
    audioFiles: [own.path],
  };
  return { info: isMaster ? info : await withSidecar(own.path, info), image: own.path };
}

/** Tracks whose audio is missing are left out, each with a warning, and the others keep their numbers. */
export async function readCueAlbum(path: string, options: ProbeOptions): Promise<Album> {
  const sheet = await readSheet(path);
  const { audio, failures } = await probeFiles(path, sheet, options);
  const marked = audio.length === 1 && (await overOwnMarks(path, sheet, audio[0]));
  if (marked) return marked;
  const laid = layTracks(path, sheet, audio);
  const emptyTracks = sheet.tracks
    .filter(({ file }, index) => audio[file] && !laid[index])
    .map(
      ({ tags }) =>
        new OnebitError('damaged', `${path}: track ${tags.trackNumber} is empty, or starts past the end of its audio`),
    );
  const faults = [...failures, ...emptyTracks];
  const tracks = laid.filter((track) => track !== undefined);
  if (tracks.length === 0) throw faults[0];
  const files = audio.filter((info) => info !== undefined);
  const { codec, lossless, format, hasCover, tags } = tracks[0].info;
  const info: MediaInfo = {
    path,
    container: 'cue',
    codec,
    lossless,
    format,
    ...wholeEmphasis(tracks),
    seconds: tracks.reduce((sum, track) => sum + track.info.seconds, 0),
    tags: {
      ...trustedTags(sheet.tags, tags.artist ? { artist: tags.artist } : {}),
      ...(tags.album && { album: tags.album }),
    },
    hasCover,
    tracks: tracks.map((track) => track.info),
    audioFiles: [...new Set(tracks.flatMap(({ parts }) => parts.map((part) => part.path)))],
    warnings: [...faults.map(({ message }) => message), ...files.flatMap(({ warnings }) => warnings)],
  };
  return { info, tracks };
}

/** Played as one, an album has pre-emphasis only if each of its tracks has. */
function wholeEmphasis(tracks: AlbumTrack[]): Pick<MediaInfo, 'preEmphasis'> {
  return tracks.every(({ info }) => info.preEmphasis) ? { preEmphasis: true } : {};
}

/** A track that was cut from an image may still hold its sheet, so the sheet must fit the audio. */
function cutBy(text: string, info: MediaInfo): Album | undefined {
  const sheet = parseSheet(info.path, text.replaceAll('\r', '\n'));
  const tracks = layTracks(info.path, sheet, [info]).filter((track) => track !== undefined);
  if (tracks.length < sheet.tracks.length) return undefined;
  const whole = { ...info, ...wholeEmphasis(tracks) };
  return tracks.length < 2
    ? { info: whole }
    : { info: { ...whole, tracks: tracks.map((track) => track.info) }, tracks };
}

/** An image may hold its marks in a CUESHEET tag, in its container, or in both. The tag's count, and the others add to them. */
export function withEmbeddedSheet(probed: MediaInfo): Album {
  if (!('ownSheet' in probed) && !probed.tags.other?.CUESHEET) return { info: probed };
  const { ownSheet, ...info } = probed;
  let album: Album = { info };
  for (const text of info.tracks ? [] : [ownSheet, info.tags.other?.CUESHEET]) {
    try {
      album = (text && cutBy(text, album.info)) || album;
    } catch (error) {
      album.info = { ...album.info, warnings: [...album.info.warnings, fileError(info.path, error).message] };
    }
  }
  return album;
}
