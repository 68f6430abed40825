import { type AudioFormat, type Speaker, speakersOf } from '../../audio.ts';

const SPEAKER_BITS: Record<Speaker, number> = { FL: 0, FR: 1, C: 2, LFE: 3, BL: 4, BR: 5, BC: 8, SL: 9, SR: 10 };

/** WAVE's channel mask, which FLAC borrows. */
export function channelMask(format: AudioFormat): number {
  return speakersOf(format).reduce((mask, speaker) => mask | (1 << SPEAKER_BITS[speaker]), 0);
}

/** The top `bits` of each sample as a signed little-endian number of whole bytes. */
export function packSamples(samples: Int32Array, bits: number): Uint8Array {
  const width = Math.ceil(bits / 8);
  const shift = 32 - bits;
  // Each write is four bytes wide, and the next covers what it spilt.
  const view = new DataView(new ArrayBuffer(samples.length * width + 3));
  for (let i = 0; i < samples.length; i++) view.setInt32(i * width, samples[i] >> shift, true);
  return new Uint8Array(view.buffer, 0, samples.length * width);
}
