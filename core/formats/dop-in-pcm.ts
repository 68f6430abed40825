// DSD stored as DoP in a lossless PCM file. Scaled or filtered as PCM it would be loud hiss, so it is unwrapped here.
import { type AudioFormat, DSD_SILENCE, type DsdFormat, dsdMultiple, joinSamples } from '../audio.ts';
import { DOP_LOCK_FRAMES, dopFrameSpan, frameMarker, unpackDop } from '../dsp/dop.ts';
import { blockSource } from './block-source.ts';
import { damageReporter } from './decoded-blocks.ts';
import { LIMITS } from './limits.ts';
import type { OpenOptions, Source } from './types.ts';

export interface Dop {
  format: DsdFormat;
  pairs: boolean;
}

const MOST_SILENT_SECONDS = 30;
/** How far past the first sound the lock may come. */
const LOOK_FRAMES = 2048;
const BLOCK_FRAMES = 8192;

function carriedFormat(link: AudioFormat, pairs: boolean): DsdFormat | undefined {
  if (link.kind !== 'pcm' || link.bits < 24) return undefined;
  const rate = link.rate * 8 * dopFrameSpan(pairs);
  const channels = pairs ? link.channels / 2 : link.channels;
  const multiple = dsdMultiple(rate);
  const isDsdRate = multiple >= 64 && rate <= LIMITS.dsdRate && Number.isInteger(Math.log2(multiple));
  if (!isDsdRate || !Number.isInteger(channels)) return undefined;
  return { kind: 'dsd', rate, channels, ...(link.speakers && !pairs && { speakers: link.speakers }) };
}

/** Mono DSD64 over one pair is left out: nobody makes it, and it would cost a look into every 24/96 file. */
export function mayCarryDop(link: AudioFormat): boolean {
  return carriedFormat(link, false) !== undefined || (link.channels > 2 && carriedFormat(link, true) !== undefined);
}

function isPairMarker(marker: number): boolean {
  return marker === 0x06 || marker === 0xf9;
}

function firstSound(words: Int32Array): number {
  let index = 0;
  while (index < words.length && words[index] === 0) index++;
  return index;
}

/** The receiver's rule: the marker of the first run of 32 frames whose markers alternate on all channels, or 0. */
function lockingMarker(words: Int32Array, channels: number): number {
  for (let at = 0, run = 0, last = 0; at < words.length; at += channels) {
    const marker = frameMarker(words, at, channels);
    run = marker !== 0 && marker === (last ^ 0xff) ? run + 1 : Math.sign(marker);
    if (run === DOP_LOCK_FRAMES) return marker;
    last = marker;
  }
  return 0;
}

/** Reads on from the start of `link`, past any digital silence, and sees whether a receiver would lock. */
export async function findDop(link: Source): Promise<Dop | undefined> {
  const { channels, rate } = link.format;
  let sound: Int32Array = new Int32Array(0);
  for (let looked = 0; sound.length < LOOK_FRAMES * channels && looked < MOST_SILENT_SECONDS * rate;) {
    const words = (await link.read(looked > 0 ? BLOCK_FRAMES : LOOK_FRAMES)) as Int32Array;
    if (words.length === 0) break;
    looked += words.length / channels;
    const start = firstSound(words);
    sound = sound.length > 0 ? joinSamples([sound, words]) : words.subarray(start - (start % channels));
  }
  const marker = lockingMarker(sound, channels);
  const pairs = isPairMarker(marker);
  const format = marker !== 0 && carriedFormat(link.format, pairs);
  return format ? { format, pairs } : undefined;
}

/** The DSD in `link`, which the result owns, and which must stand at its start. */
export function dopSource(link: Source, { format, pairs }: Dop, path: string, options: OpenOptions): Source {
  const { channels } = link.format;
  const span = dopFrameSpan(pairs);
  const reportDamage = damageReporter(path, link.format, options.onWarning);
  let position = 0;
  let hasBegun = false;

  /** Digital silence before the first marked frame is padding, and no fault. */
  function silenceUnmarked(words: Int32Array, dsd: Uint8Array): void {
    for (let at = 0; at < words.length; at += channels) {
      const marker = frameMarker(words, at, channels);
      hasBegun ||= words[at] !== 0;
      if (marker !== 0 && isPairMarker(marker) === pairs) continue;
      dsd.fill(DSD_SILENCE, 2 * at, 2 * (at + channels));
      if (hasBegun) reportDamage(position + at / channels, 1, 'its DoP markers are missing');
    }
  }

  return blockSource(format, link.frames * span, {
    async next() {
      const words = (await link.read(BLOCK_FRAMES)) as Int32Array;
      if (words.length === 0) return undefined;
      const dsd = unpackDop(words, channels, pairs);
      silenceUnmarked(words, dsd);
      position += words.length / channels;
      return dsd;
    },
    async seekNear(frame) {
      position = Math.floor(frame / span);
      hasBegun = false;
      await link.seek(position);
      return position * span;
    },
    close: () => link.close(),
  });
}
