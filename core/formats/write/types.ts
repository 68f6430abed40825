import type { AudioFormat, Samples } from '../../audio.ts';
import type { Cover, Tags } from '../types.ts';

/** Every packet but a file's last holds a multiple of this: one block of DSF, and of FLAC as we write it. */
export const PACKET_FRAMES = 4096;

/** A stretch of audio as a file stores it. It is plain data, so any thread can make it. */
export interface Packet {
  frames: number;
  bytes: Uint8Array;
  /** FLAC only: the samples as its checksum takes them, and the size of each block in `bytes`. */
  flac?: { plain: Uint8Array; blockBytes: number[] };
}

/** Floating-point audio also needs the width at which to store it. */
export type StoredFormat = AudioFormat & { floatBits?: 32 | 64 };

export interface FileDetails {
  tags?: Tags;
  cover?: Cover;
  /** Near enough to size a seek table, and to tell whether a WAV file may pass 4 GB. */
  expectedFrames: number;
}

export interface Totals {
  frames: number;
  audioBytes: number;
  fileBytes: number;
}

/** What a file has around its audio. */
export interface Framing {
  /** Always of one length, since it is written again at the end. */
  header(totals: Totals): Uint8Array;
  /** Sees each packet in order. */
  note?(packet: Packet): void;
  trailer(audioBytes: number): Uint8Array;
}

/** The writer of one file format. */
export interface FileWriter {
  /** Why it cannot store a format, if it cannot. */
  refusal(format: StoredFormat): string | undefined;
  /** Packets own their memory. */
  createPacker(format: StoredFormat): (samples: Samples, firstFrame: number) => Packet;
  createFraming(format: StoredFormat, details: FileDetails): Framing;
}
