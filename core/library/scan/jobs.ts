/** What passes between the threads of a scan. */
import type { ErrorData } from '../../errors.ts';
import type { MediaInfo } from '../../formats/types.ts';
import type { TrackFacts } from '../model/track-facts.ts';
import type { ScanProgress } from '../types.ts';

export interface ScanRequest {
  databaseFile: string;
  /** Only these folders and all below them. The default is every music folder. */
  folders?: string[];
  /** Reads every file again, changed or not. */
  reread?: boolean;
  /** Checks every page of the database first. */
  verify?: boolean;
  /** How long one file may keep a thread waiting. */
  patienceMs: number;
}

export type ScanMessage =
  | { type: 'progress'; progress: ScanProgress }
  | { type: 'done' }
  | { type: 'failed'; error: ErrorData };

export interface ListJob {
  kind: 'list';
  musicFolder: string;
  folder: string;
  /** Undefined asks for it to be looked up. */
  realPath: string | undefined;
  signature: string | null;
}

export interface ListedFile {
  name: string;
  stamp: string;
}

export interface Picture {
  path: string;
  stamp: string;
}

export interface Listing {
  realPath: string;
  subfolders: { name: string; linkTarget?: string }[];
  fileCount: number;
  /** The names of files that Onebit is writing, or was when it crashed. */
  drafts?: string[];
  /** Left out when the signature is the one that was sent. */
  changed?: {
    signature: string;
    files: ListedFile[];
    picture: Picture | null;
    /** Those that share their name with a music file. */
    namedPictures: Picture[];
    failures: FileResult[];
  };
}

export interface ReadJob {
  kind: 'read';
  musicFolder: string;
  folder: string;
  files: ListedFile[];
}

export interface FileResult {
  name: string;
  tracks: (TrackFacts & { info: string })[];
  warnings: string[];
  /** For a cue sheet. */
  audioFiles?: string[];
  /** Of two sheets over the same audio, the first by `bySheetTrust` is listed. */
  sheet?: Pick<MediaInfo, 'seconds' | 'tracks'>;
  error?: ErrorData;
}

export type Job = ListJob | ReadJob;

/** The answer is the JSON of a reply to each job, which crosses threads several times faster than the objects would. */
export interface JobMessage {
  jobs: Job[];
  /** Paths that hung or brought down a thread earlier in this scan, each with the cause. */
  shunned: Map<string, string> | undefined;
}

export type JobReply = { result: Listing | FileResult[] } | { error: ErrorData };

/** Announces a path before it is touched. Throws if the path is to be left alone. */
export type Approach = (path: string) => void;
