import { basename, extname } from 'node:path';

export type FileKind = 'audio' | 'cue' | 'playlist';

/** In lower case, without the dot. A cue sheet whose file has been renamed takes the first that it finds. */
export const AUDIO_EXTENSIONS: readonly string[] = [
  'dsf',
  'dff',
  'dsdiff',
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
  'iso',
];

/** Other names for the formats above. */
const RARE_EXTENSIONS = ['mp4', 'm4p', 'm4r', 'alac', 'bwf', 'bw64', 'dst', 'mp1', 'mpa', 'mpp', 'mp+', 'spx', 'weba'];

/** Music that Onebit cannot decode. It is looked at all the same, so that it is named and not passed over. */
export const UNREAD_FORMATS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    shn: 'Shorten',
    ofr: 'OptimFROG',
    ofs: 'OptimFROG',
    la: 'Lossless Audio',
    dts: 'DTS',
    dtshd: 'DTS',
    ac3: 'Dolby Digital',
    eac3: 'Dolby Digital Plus',
    thd: 'Dolby TrueHD',
    mlp: 'MLP',
    aob: 'DVD-Audio',
    wsd: 'Wideband Single-bit Data',
    au: 'Sun',
    oma: 'ATRAC',
    aa3: 'ATRAC',
    ra: 'RealAudio',
  }),
);

const KINDS = new Map<string, FileKind>([
  ...[...AUDIO_EXTENSIONS, ...RARE_EXTENSIONS, ...UNREAD_FORMATS.keys()].map(
    (extension) => [extension, 'audio'] as const,
  ),
  ['cue', 'cue'],
  ['m3u', 'playlist'],
  ['m3u8', 'playlist'],
  ['pls', 'playlist'],
  ['xspf', 'playlist'],
  ['wpl', 'playlist'],
]);

/** In lower case, without the dot. */
export function extensionOf(name: string): string {
  return extname(name).slice(1).toLowerCase();
}

/** macOS keeps a file's attributes in a `._` twin on foreign disks. It has the same extension, and no audio. */
export function fileKind(name: string): FileKind | undefined {
  if (basename(name).startsWith('._')) return undefined;
  return partNumberOf(name) === 1 ? 'audio' : KINDS.get(extensionOf(name));
}

/** 2 for NAME.iso.002. */
export function partNumberOf(name: string): number | undefined {
  return Number(/\.iso\.(\d{3})$/i.exec(name)?.[1]) || undefined;
}

/** Whether a file changes what is read from the audio file beside it. */
export function isCompanion(name: string): boolean {
  return !basename(name).startsWith('._') && (/\.(xml|wvc)$/i.test(name) || (partNumberOf(name) ?? 0) > 1);
}

const SYSTEM_FOLDER =
  /^(\$RECYCLE\.BIN|RECYCLER|System Volume Information|lost\+found|@eaDir|#recycle|#snapshot|@Recycle|@Recently-Snapshot|__MACOSX|\.Trash.*|\.Temporary ?Items|\.Spotlight-V\d+|\.DocumentRevisions-V\d+|\.Apple(Double|DB|Desktop)|\.Sync(Archive|Trash)?|\.Recycle( ?Bin)?)$/i;
/** Programs name their hidden folders in one lower-case word. ".5 Nocturnes" and ".38 Special" are music. */
const PROGRAM_FOLDER = /^\.[a-z_@][^\s]*$/;

/** Whether a folder holds deleted files, copies or a program's own data. */
export function isPassedOver(folderName: string): boolean {
  return SYSTEM_FOLDER.test(folderName) || PROGRAM_FOLDER.test(folderName);
}
