import { basename, extname } from 'node:path';

export type FileKind = 'audio' | 'cue' | 'playlist';

/** In lower case, without the dot. */
export const AUDIO_EXTENSIONS: readonly string[] = [
  'dsf',
  'dff',
  'dsdiff',
  'iso',
  'wv',
  'flac',
  'wav',
  'wave',
  'rf64',
  'aif',
  'aiff',
  'aifc',
  'm4a',
  'm4b',
  'mp3',
  'mp2',
  'ogg',
  'oga',
  'opus',
  'aac',
  'ape',
  'wma',
  'mpc',
  'mka',
  'tta',
  'tak',
  'caf',
  'w64',
];

const KINDS = new Map<string, FileKind>([
  ...AUDIO_EXTENSIONS.map((extension) => [extension, 'audio'] as const),
  ['cue', 'cue'],
  ['m3u', 'playlist'],
  ['m3u8', 'playlist'],
  ['pls', 'playlist'],
]);

/** In lower case, without the dot. */
export function extensionOf(name: string): string {
  return extname(name).slice(1).toLowerCase();
}

/** macOS keeps a file's attributes in a `._` twin on foreign disks. It has the same extension, and no audio. */
export function fileKind(name: string): FileKind | undefined {
  return basename(name).startsWith('._') ? undefined : KINDS.get(extensionOf(name));
}
