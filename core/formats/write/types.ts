import type { AudioFormat, PcmFormat, Samples } from '../../audio.ts';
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

/** At worst a block of FLAC holds its samples as they are, one bit wider, after its headers. */
export function mostPacketBytes(plainBytes: number, frames: number): number {
  return plainBytes + Math.ceil(frames / 8) + Math.ceil(frames / PACKET_FRAMES) * 64;
}

/** Takes signed little-endian samples. WAV's packet is `plain`. FLAC's lies in `spare`, which has `mostPacketBytes`. */
export type PlainPacker = (plain: Uint8Array, firstFrame: number, spare: Uint8Array) => Packet;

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
  /** For PCM of 16, 24 or 32 bits, in the formats that hold it. */
  createPlainPacker?(format: PcmFormat): PlainPacker;
  createFraming(format: StoredFormat, details: FileDetails): Framing;
}
