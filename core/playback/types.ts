/** What the player tells its front ends. */
import type { AudioFormat } from '../audio.ts';
import type { ErrorData } from '../errors.ts';
import type { TrackInfo } from '../formats/types.ts';
import type { DsdTransport, Profile } from '../output/profile.ts';
import type { Device, DsdMode, Wire } from '../output/types.ts';

/** Something to play. The ids are given where it is in the library. */
export interface Playable {
  info: TrackInfo;
  id?: number;
  albumId?: number;
  coverId?: string | null;
}

export interface QueueEntry extends Playable {
  /** Tells apart two entries of the same track. */
  key: number;
  /** The title tag, or the file's name. */
  title: string;
}

export type Repeat = 'off' | 'all' | 'one';

export type ShuffleBy = 'track' | 'album';

/** An act on the queue that can still be taken back. */
export interface QueueUndo {
  /** Tells one act from the next. */
  revision: number;
  act: 'replace' | 'clear' | 'remove';
  /** Whether the queue that it changed had been worked on, and had not ended. */
  byHand: boolean;
}

export interface PathStep {
  kind: 'source' | 'convert' | 'effect' | 'wire' | 'device';
  title: string;
  /** What this step does, and why it is there. */
  detail: string;
  altersAudio: boolean;
  /** Checked or read back, or else only assumed. */
  proved: boolean;
}

export interface SignalPath {
  /** "DSD128 - DoP 352.8 kHz". */
  summary: string;
  light: 'bit-perfect' | 'converted' | 'shared';
  source: AudioFormat;
  wire: Wire;
  steps: PathStep[];
}

/** What the listener is told while the device's own volume keeps the music from it. */
export interface VolumeWarning {
  outputId: string;
  message: string;
  /** The level that Onebit offers to set, such as "0 dB", or null if it cannot. */
  offer: string | null;
}

export interface PlayerStatus {
  state: 'playing' | 'paused' | 'stopped';
  /** How far into the entry the listener has heard. While playing, it is sent about four times a second. */
  seconds: number;
  entry: QueueEntry | null;
  /** The entry's place in the queue, or -1. */
  index: number;
  queueLength: number;
  /** Rises whenever the queue's entries or their order change. */
  queueRevision: number;
  queueUndo: QueueUndo | null;
  shuffle: boolean;
  shuffleBy: ShuffleBy;
  repeat: Repeat;
  stopAfterCurrent: boolean;
  /** Whether similar music is added when the queue reaches its last track. */
  continueSimilar: boolean;
  /** When the sleep timer will pause the music, in milliseconds since 1970. */
  sleepAt: number | null;
  /** The output's name. */
  device: string | null;
  bitPerfect: boolean;
  route: SignalPath | null;
  /** `fixedBecause` is null where the volume can be changed. */
  volume: { db: number; fixedBecause: string | null; muted: boolean };
  volumeWarning: VolumeWarning | null;
  /** Why play paused by itself. Resuming, or choosing another output, clears it. */
  problem: ErrorData | null;
  /** Whether the problem was an output that had gone, and is there again. */
  deviceBack: boolean;
  underruns: number;
}

export interface Notice {
  level: 'info' | 'warning' | 'error';
  message: string;
}

export interface Output extends Device {
  current: boolean;
  /** False for the chosen output while it is unplugged. */
  connected: boolean;
  /** Whether a profile has been stored for it. If not, `profile` holds the defaults. */
  setUp: boolean;
  profile: Profile;
  /** Its confirmed mode, or null where nothing is known. */
  dsd: DsdMode | null;
  /** The DSD multiples that its link could carry in each mode, whether or not the DAC understands them. */
  possible: Record<DsdTransport, number[]>;
}

/** What a receiver makes of the stream as it is played. It is sent about ten times a second. */
export interface Meters {
  /** `dsd` means that the receiver has locked. */
  receiving: 'dsd' | 'pcm' | 'nothing';
  /** For DSD, the bit rate. */
  rate: number;
  /** For each channel, in dB of full scale or of full modulation, from -120 up. */
  peakDb: number[];
  rmsDb: number[];
  /** How often the DoP lock was lost in this stream. */
  lockDrops: number;
  /** The Virtual DAC alone: what it received, compared with a separate reading of the file. */
  check: { equalBytes: number; wrongBytes: number } | null;
}

/** What the receiver decoded, for a browser to play. */
export interface ListenBlock {
  rate: number;
  /** Base64 of interleaved stereo, 16-bit little-endian. */
  pcm: string;
}

/** One screen of the guided setup. A front end shows the words and sends back the id of a choice. */
export interface SetupStep {
  kind: 'warning' | 'chime' | 'sides' | 'lock' | 'done';
  title: string;
  text: string;
  /** Empty when done. The choice `again` plays the sound once more. */
  choices: { id: string; label: string }[];
  /** From 0 to 1. */
  progress: number;
}

export type TransparencyFault =
  | 'no-signal'
  | 'swapped-channels'
  | 'resampling'
  | 'gain'
  | 'truncation'
  | 'dither'
  | 'dropout';

export interface BitPerfectResult {
  passed: boolean;
  summary: string;
  faults: { kind: TransparencyFault; message: string }[];
}
