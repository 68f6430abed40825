import type { AudioFormat, Samples } from '../audio.ts';

export interface ReplayGain {
  trackDb?: number;
  trackPeak?: number;
  albumDb?: number;
  albumPeak?: number;
}

export interface Tags {
  title?: string;
  artist?: string;
  album?: string;
  albumArtist?: string;
  composer?: string;
  genre?: string;
  /** As written, such as "1959" or "1959-08-17". */
  date?: string;
  trackNumber?: number;
  trackTotal?: number;
  discNumber?: number;
  discTotal?: number;
  work?: string;
  movement?: string;
  movementNumber?: number;
  compilation?: boolean;
  comment?: string;
  isrc?: string;
  replayGain?: ReplayGain;
  /** Every other text tag, under its upper-case name. tags/credits.ts and tags/details.ts say what they mean. */
  other?: Record<string, string>;
  /** The single values of each tag whose text above joins several. Read them with tags/values.ts. */
  several?: Record<string, string[]>;
}

export interface Cover {
  mimeType: string;
  bytes: Uint8Array;
}

/** Names something playable: a whole file, or one track of a cue sheet, an SACD image or an edited master. */
export interface TrackRef {
  path: string;
  /** From 1, in the order of the tracks (of that area). */
  track?: number;
  /** An SACD image's area. The default is stereo, where the image has it. */
  area?: 'stereo' | 'multichannel';
}

interface AudioInfo {
  container: string;
  codec: string;
  lossless: boolean;
  format: AudioFormat;
  seconds: number;
  tags: Tags;
  hasCover: boolean;
  /** The audio has a CD's 50/15 µs treble lift, which a Source does not undo. */
  preEmphasis?: boolean;
}

export interface TrackInfo extends AudioInfo {
  ref: TrackRef;
}

export interface MediaInfo extends AudioInfo {
  path: string;
  /** Only where the file holds several tracks. Those of an SACD image's stereo area come first. */
  tracks?: TrackInfo[];
  /** The files that a cue sheet plays, which should not be listed again beside it. */
  audioFiles?: string[];
  /** The container's own track marks, as the text of a cue sheet. `probe` turns them into `tracks`. */
  ownSheet?: string;
  /** Faults that do not stop it playing, each one line that names the file. */
  warnings: string[];
}

/** An open track. Lengths and positions count frames as `core/audio.ts` defines them. One call at a time. */
export interface Source {
  readonly format: AudioFormat;
  /** Exact for lossless audio; it may be an estimate otherwise. */
  readonly frames: number;
  /** As in TrackInfo. Only `openSource` sets it. */
  readonly preEmphasis?: boolean;
  /**
   * The next 1 to `maxFrames` frames, in an array that the caller keeps. Empty at the end.
   * With `lend`, it may be the Source's own array, which lasts only until the next call.
   */
  read(maxFrames: number, lend?: boolean): Promise<Samples>;
  /** The next read starts at exactly this frame, or is empty if that lies past the end. */
  seek(frame: number): Promise<void>;
  close(): Promise<void>;
}

export interface OpenOptions {
  /**
   * Hears of all that is skipped, cut, padded or replaced, and of nothing else, at the latest before the read that
   * holds it returns. After one call the audio is not the file's, bit for bit.
   */
  onWarning?: (message: string) => void;
  /** Threads that a heavy codec may spread over. The default, 1, decodes on the calling thread. */
  threads?: number;
  /** Up to this many bits a second, all channels together, it uses no other thread after all. */
  aloneUpTo?: number;
  /** Reads without the thread pool: quicker, for threads that have nothing else to do. */
  blocking?: boolean;
}
