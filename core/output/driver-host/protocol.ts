// The driver host is a process that plays for Onebit on macOS and through WASAPI, so that a driver which hangs or
// crashes can be killed. It holds one device, for one stream after another, and ends when Onebit lets go or dies.
import type { ErrorData } from '../../errors.ts';
import type { Feed } from '../drain/feeds.ts';
import type { LastRing } from '../drain/last-ring.ts';
import type { Device, Evidence, Wire } from '../types.ts';

export interface MacLibraries {
  coreAudio: string;
  coreFoundation: string;
  portAudio?: string;
  drain?: string;
}

/** Which back end a host runs. It is the host's one argument. */
export type HostKind = { system: 'mac'; libraries: MacLibraries } | { system: 'windows' };

export interface StreamOrder {
  device: Pick<Device, 'id' | 'name' | 'link' | 'backend'>;
  wire: Wire;
  bufferSeconds: number;
  fades: boolean;
  dataFolder: string;
  /** Onebit itself is recording from the device, and sole use of it would shut that out. */
  isRecording: boolean;
}

export type HostCommand =
  | { type: 'open'; order: StreamOrder }
  | { type: 'audio'; bytes: Uint8Array }
  | { type: 'close' }
  /** Puts the device back, and lets go of it. */
  | { type: 'release' }
  /** Puts back what a host that was killed has left changed. */
  | { type: 'restore'; dataFolder: string };

export interface Opened {
  frames: number;
  evidence: Evidence;
}

/** Totals so far, in the frames that Onebit has sent. */
export interface Progress {
  played: number;
  underruns: number;
}

/** Each command but `audio` gets one `done`, in order. */
export type HostReport =
  | { type: 'done'; opened?: Opened; error?: ErrorData }
  | ({ type: 'progress' } & Progress)
  | { type: 'failed'; error: ErrorData };

/** An open stream that is fed from the last ring. */
export interface Outlet extends Feed {
  /** The most that it takes from the ring at once. */
  readonly periodFrames: number;
  /** From the ring to the listener. */
  readonly latencyFrames: number;
  readonly evidence: Evidence;
  /** Throws if the device is no longer as it was opened. It is called ten times a second. */
  verify?(): void;
  /** For System output: whether another device has become the default. */
  hasMoved?(): boolean;
  close(): Promise<void>;
}

/** A back end's part inside the host. */
export interface Driver {
  open(order: StreamOrder, ring: LastRing): Promise<Outlet>;
  release?(): Promise<void>;
  restore?(dataFolder: string): Promise<void>;
}
