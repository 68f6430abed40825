import type { ByteFile } from './byte-file.ts';
import type { Cover, MediaInfo, OpenOptions, Source, TrackRef } from './types.ts';

/** The reader of one file format. Every failure is an OnebitError that names the file and the cause. */
export interface Container {
  /** Reads the headers and tags, and as little else as it can. */
  probe(file: ByteFile): Promise<MediaInfo>;
  cover(file: ByteFile): Promise<Cover | undefined>;
  /** Like `open`, but only for a look at the start, where a format has a cheaper way to that. */
  glance?(file: ByteFile): Promise<Source>;
  /** The Source owns the file and closes it. If this fails, the caller closes it. */
  open(file: ByteFile, ref: TrackRef, options: OpenOptions): Promise<Source>;
}
