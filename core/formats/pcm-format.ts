import { type FloatFormat, type PcmFormat, type Speaker, speakersOf } from '../audio.ts';
import { OnebitError } from '../errors.ts';
import { LIMITS } from './limits.ts';

interface Stated {
  rate: number;
  channels: number;
  speakers?: Speaker[];
}

/** WAV's channel mask, from its lowest bit. The gaps are the speakers between centre and front. */
const MASK_SPEAKERS = ['FL', 'FR', 'C', 'LFE', 'BL', 'BR', undefined, undefined, 'BC', 'SL', 'SR'] as const;

export function speakersOfMask(mask: number): Speaker[] {
  return MASK_SPEAKERS.filter((speaker, bit): speaker is Speaker => speaker !== undefined && (mask & (1 << bit)) !== 0);
}

/** Checks what a header states against the limits. Speakers that do not match the channel count are ignored. */
export function floatFormat(path: string, { rate, channels, speakers }: Stated): FloatFormat {
  if (!(rate >= 1 && channels >= 1))
    throw new OnebitError('damaged', `${path}: its header gives ${channels} channels at ${rate} Hz`);
  if (rate > LIMITS.pcmRate)
    throw new OnebitError('limit', `${path}: its rate of ${rate} Hz is above the limit of ${LIMITS.pcmRate} Hz`);
  if (channels > LIMITS.pcmChannels)
    throw new OnebitError('limit', `${path}: its ${channels} channels are above the limit of ${LIMITS.pcmChannels}`);
  const unusual = channels > 2 && speakers?.length === channels && speakers.join() !== speakersOf({ channels }).join();
  return { kind: 'float', rate: Math.round(rate), channels, ...(unusual && { speakers }) };
}

export function pcmFormat(path: string, stated: Stated, bits: number): PcmFormat {
  if (!(bits >= 1 && bits <= 32)) throw new OnebitError('unsupported', `${path}: it has ${bits}-bit integer samples`);
  return { ...floatFormat(path, stated), kind: 'pcm', bits };
}
