import { dsdMultiple } from '../../audio.ts';
import type { Effects } from '../../dsp/effects.ts';
import type { Profile } from '../../output/profile.ts';
import type { Route } from './route.ts';

export interface LighterChain {
  /** What to do, as the words of a button. */
  label: string;
  /** The same, for `onebit setup`. */
  flags: string;
  changes: Partial<Profile>;
}

/** The next step down from a route that is too much for the machine. Conversions go first, as they are least missed. */
export function lighterChain(
  { source, stream, steps }: Route,
  profile: Profile,
  effects: Effects,
): LighterChain | undefined {
  const offer = (label: string, flags: string, changes: Partial<Profile>): LighterChain => ({ label, flags, changes });
  if (steps.some(({ kind }) => kind === 'modulate')) {
    if (source.kind === 'dsd') return offer('Convert this DSD to PCM', '--fallback pcm', { dsdFallback: 'pcm' });
    const half = dsdMultiple(stream.rate) / 2;
    if (half >= 64) return offer(`Send PCM as DSD${half}`, `--pcm-as-dsd ${half}`, { pcmToDsd: half });
    return offer('Send PCM as it is', '--pcm-as-dsd off', { pcmToDsd: 0 });
  }
  if (profile.upsample !== 'off' && source.kind !== 'dsd' && stream.rate > source.rate)
    return offer('Turn upsampling off', '--upsample off', { upsample: 'off' });
  const { filters = [], bands, channels = {}, crossfeed } = effects;
  if (filters.some(({ id }) => id !== profile.eqFilter?.id))
    return offer('Turn the filter off', '--convolve off', { convolutionEnabled: false });
  if (filters.length + bands.length > 0 || Object.values(channels).some((channel) => channel.bands.length > 0))
    return offer('Turn the equaliser off', '--eq off', { eqEnabled: false });
  return crossfeed && offer('Turn crossfeed off', '--crossfeed off', { crossfeed: 'off' });
}

export function tooSlowMessage(lighter: LighterChain | undefined): string {
  const cause = 'This computer cannot process the music as fast as it plays';
  if (!lighter) return `${cause}. Close other programs, or choose a recording at a lower rate.`;
  return `${cause}, so it was paused. A lighter chain: ${lighter.label} (${lighter.flags}).`;
}
