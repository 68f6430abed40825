import { fileError, OnebitError } from '../../errors.ts';
import { probeAudio, type ProbeOptions } from '../audio-file.ts';
import { readSheetText } from '../sheet-file.ts';
import { mergeTags } from '../tags/tag-block.ts';
import type { MediaInfo } from '../types.ts';
import { type AlbumTrack, layTracks, type SheetAudio } from './album.ts';
import { findAudioFiles } from './find-audio.ts';
import { parseSheet, type Sheet } from './parse.ts';

/** A file, and its tracks if a cue sheet cuts it into any. */
export interface Album {
  info: MediaInfo;
  tracks?: AlbumTrack[];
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
      audio.push(await probeAudio(file, options));
    } catch (error) {
      const { code, message } = fileError(file ?? path, error);
      audio.push(undefined);
      failures.push(new OnebitError(code, `${path}: ${message}`));
    }
  }
  return { audio, failures };
}

/** Tracks whose audio is missing are left out, each with a warning, and the others keep their numbers. */
export async function readCueAlbum(path: string, options: ProbeOptions): Promise<Album> {
  const sheet = await readSheet(path);
  const { audio, failures } = await probeFiles(path, sheet, options);
  const laid = layTracks(path, sheet, audio);
  const emptyTracks = sheet.tracks
    .filter(({ start }, index) => audio[start.file] && !laid[index])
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
    seconds: tracks.reduce((sum, track) => sum + track.info.seconds, 0),
    tags: mergeTags(sheet.tags, {
      ...(tags.album && { album: tags.album }),
      ...(tags.artist && { artist: tags.artist }),
    }),
    hasCover,
    tracks: tracks.map((track) => track.info),
    audioFiles: [...new Set(files.map((file) => file.path))],
    warnings: [...faults.map(({ message }) => message), ...files.flatMap(({ warnings }) => warnings)],
  };
  return { info, tracks };
}

/** An album image may hold its own sheet in a CUESHEET tag. A track cut from it may too, so the sheet must fit the audio. */
export function withEmbeddedSheet(info: MediaInfo): Album {
  const text = info.tags.other?.CUESHEET;
  if (!text || info.tracks) return { info };
  try {
    const sheet = parseSheet(info.path, text.replaceAll('\r', '\n'));
    const tracks = layTracks(info.path, sheet, [info]).filter((track) => track !== undefined);
    if (tracks.length < Math.max(2, sheet.tracks.length)) return { info };
    return { info: { ...info, tracks: tracks.map((track) => track.info) }, tracks };
  } catch (error) {
    return { info: { ...info, warnings: [...info.warnings, fileError(info.path, error).message] } };
  }
}
