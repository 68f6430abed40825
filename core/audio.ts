/** The shapes that audio takes inside Onebit. */

export type Speaker = 'FL' | 'FR' | 'C' | 'LFE' | 'BL' | 'BR' | 'BC' | 'SL' | 'SR';

interface FormatBase {
  /** Samples a second on each channel. For DSD this is the true bit rate, such as 2822400. */
  rate: number;
  channels: number;
  /** Given only where the channels differ from the usual order for their count: see `speakersOf`. */
  speakers?: Speaker[];
}

/** A Uint8Array. A frame is one byte of each channel in turn, with the oldest bit in the MSB. */
export interface DsdFormat extends FormatBase {
  kind: 'dsd';
}

/** An interleaved Int32Array. The `bits` significant bits sit at the top, so full scale is always 2^31. */
export interface PcmFormat extends FormatBase {
  kind: 'pcm';
  bits: number;
}

/** An interleaved Float64Array with full scale at 1: lossy codecs, floating-point files and processed audio. */
export interface FloatFormat extends FormatBase {
  kind: 'float';
}

export type AudioFormat = DsdFormat | PcmFormat | FloatFormat;
export type Samples = Uint8Array | Int32Array | Float64Array;

/** The DSD idle pattern. A run of 0x00 is full-scale DC, never silence. */
export const DSD_SILENCE = 0x69;

export const PCM_FULL_SCALE = 2 ** 31;

const USUAL_SPEAKERS: Speaker[][] = [
  ['C'],
  ['FL', 'FR'],
  ['FL', 'FR', 'C'],
  ['FL', 'FR', 'BL', 'BR'],
  ['FL', 'FR', 'C', 'BL', 'BR'],
  ['FL', 'FR', 'C', 'LFE', 'BL', 'BR'],
  ['FL', 'FR', 'C', 'LFE', 'BC', 'SL', 'SR'],
  ['FL', 'FR', 'C', 'LFE', 'BL', 'BR', 'SL', 'SR'],
];

export function speakersOf(format: Pick<AudioFormat, 'channels' | 'speakers'>): Speaker[] {
  return format.speakers ?? USUAL_SPEAKERS[format.channels - 1];
}

export function framesPerSecond(format: AudioFormat): number {
  return format.kind === 'dsd' ? format.rate / 8 : format.rate;
}

export function silence(format: AudioFormat, frames: number): Samples {
  const length = frames * format.channels;
  if (format.kind === 'dsd') return new Uint8Array(length).fill(DSD_SILENCE);
  return format.kind === 'pcm' ? new Int32Array(length) : new Float64Array(length);
}

/** Joins blocks of one format into a new array. There must be at least one. */
export function joinSamples<T extends Samples>(blocks: readonly T[]): T {
  const SameKind = blocks[0].constructor as new (length: number) => T;
  const joined = new SameKind(blocks.reduce((length, block) => length + block.length, 0));
  let at = 0;
  for (const block of blocks) {
    joined.set(block, at);
    at += block.length;
  }
  return joined;
}

/** The base rate, 44100 or 48000, of which a rate is a multiple or a simple fraction. */
export function rateFamily(rate: number): 44100 | 48000 {
  return rate % 11025 === 0 ? 44100 : 48000;
}

/** 64 for DSD64, in either family. */
export function dsdMultiple(rate: number): number {
  return rate / rateFamily(rate);
}

export function describeRate(rate: number): string {
  return `${rate / 1000} kHz`;
}

/** "DSD128", "DSD64 (48k)", "24-bit 96 kHz" or "44.1 kHz". */
export function describeFormat(format: AudioFormat): string {
  if (format.kind === 'dsd')
    return `DSD${dsdMultiple(format.rate)}${rateFamily(format.rate) === 48000 ? ' (48k)' : ''}`;
  return format.kind === 'pcm' ? `${format.bits}-bit ${describeRate(format.rate)}` : describeRate(format.rate);
}
