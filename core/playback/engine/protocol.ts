/**
 * What the engine's threads say to each other.
 *
 * Each track that is handed to the engine is a job with a new, higher token. Seek, skip, stop and a change of queue
 * all work the same way: the tokens that are no longer wanted are dropped, on both threads, and new jobs follow.
 */
import type { MessagePort } from 'node:worker_threads';
import type { DsdFormat, PcmFormat } from '../../audio.ts';
import type { ChannelMap } from '../../dsp/channel-map.ts';
import type { Effects } from '../../dsp/effects.ts';
import type { ErrorData } from '../../errors.ts';
import type { TrackRef } from '../../formats/types.ts';
import type { Device, Evidence, Wire } from '../../output/types.ts';
import type { Route, Target } from '../route/route.ts';

export interface TrackJob {
  token: number;
  ref: TrackRef;
  startSeconds: number;
  target: Target;
  effects: Effects;
}

/** A job with no track marks the end of the queue. */
export type Job = TrackJob | { token: number; ref?: undefined };

export interface StreamSpec {
  device: Device;
  wire: Wire;
  format: DsdFormat | PcmFormat;
  lockSeconds: number;
  bufferSeconds: number;
}

export interface TrackStart {
  spec: StreamSpec;
  ref: TrackRef;
  map?: ChannelMap;
}

export interface Position {
  token: number;
  seconds: number;
  untouched: boolean;
}

export interface ThreadData {
  ring: SharedArrayBuffer;
  /** Rung after each command to the output thread. */
  doorbell: SharedArrayBuffer;
  clock: SharedArrayBuffer;
  dataFolder: string;
}

export type DecodeCommand =
  | { type: 'enqueue'; job: Job }
  | { type: 'drop'; tokens: number[]; lastKept?: number }
  | { type: 'effects'; token: number; effects: Effects };

export type DecodeEvent =
  | { type: 'opened'; token: number; route: Route }
  /** The job has been read, or has failed, or has reached its crossfade. */
  | { type: 'wants-next'; token: number }
  | { type: 'failed'; token: number; message: string }
  | { type: 'warning'; token: number; message: string }
  /** This computer cannot run the job's chain in real time. */
  | { type: 'too-slow'; token: number; message: string }
  /** Something that the job's chain needs is not there. Silence is sent meanwhile. */
  | { type: 'cannot-process'; token: number; error: ErrorData };

export type OutputCommand =
  | { type: 'run' }
  /** A job is on its way. */
  | { type: 'wake' }
  | { type: 'fades'; fades: boolean }
  | { type: 'drop'; tokens: number[] }
  /** Nothing louder than this is sent of the job from now on. */
  | { type: 'level'; token: number; gainDb: number }
  /** Answered by `paused`. */
  | { type: 'pause' }
  /** Answered by `released`, after the lead-out. */
  | { type: 'release' }
  | { type: 'tap'; port?: MessagePort; everyDevice: boolean }
  /** Passed on to the monitor behind all the audio so far. */
  | { type: 'settle' };

export type OutputEvent =
  | { type: 'streaming'; evidence: Evidence }
  | { type: 'heard'; position: Position }
  | { type: 'underrun' }
  | { type: 'device-warning'; message: string }
  /** `position` is that of the first frame that was not sent. */
  | { type: 'paused'; position?: Position }
  | { type: 'released' }
  | { type: 'ended'; token: number }
  | { type: 'lost'; error: ErrorData };
