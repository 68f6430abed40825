import { type DsdFormat, dsdMultiple, type Speaker, speakersOf } from '../audio.ts';
import { OnebitError } from '../errors.ts';
import { LIMITS } from './limits.ts';

const MULTIPLES = [64, 128, 256, 512, 1024];

/** Checks what a header claims. `speakers` is kept only where it fits the channel count and is not the usual order. */
export function checkedDsdFormat(path: string, rate: number, channels: number, speakers?: Speaker[]): DsdFormat {
  if (channels < 1) throw new OnebitError('damaged', `${path}: its header gives no channels`);
  if (channels > LIMITS.dsdChannels)
    throw new OnebitError('limit', `${path}: it has ${channels} channels of DSD; the limit is ${LIMITS.dsdChannels}`);
  if (rate > LIMITS.dsdRate) throw new OnebitError('limit', `${path}: its rate of ${rate} Hz is above DSD1024`);
  if (!MULTIPLES.includes(dsdMultiple(rate)))
    throw new OnebitError('unsupported', `${path}: ${rate} Hz is not a rate from DSD64 to DSD1024`);
  const format: DsdFormat = { kind: 'dsd', rate, channels };
  if (channels > 1 && speakers?.length === channels && speakers.join() !== speakersOf(format).join())
    format.speakers = speakers;
  return format;
}
