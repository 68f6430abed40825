/** Which steps a profile's sound settings add to a route. */
import { framesPerSecond, rateFamily, speakersOf, type AudioFormat } from '../../audio.ts';
import type { ChannelAlignment } from '../../dsp/alignment.ts';
import { settingsOf } from '../../dsp/channel-map.ts';
import type { Profile } from '../../output/profile.ts';
import { PLAIN_CHANNEL_EQ, PLAIN_SPEAKER } from '../../output/sound-profile.ts';

/** A stored filter or preset keeps the step in the route while it is off, so that it can be switched with no break. */
function hasSideEffects({ convolution, presets, crossfeed, balance, speakers }: Profile): boolean {
  const levelled = Object.values(speakers).some(({ gainDb }) => gainDb !== 0);
  return convolution !== null || presets.length > 0 || crossfeed !== 'off' || balance !== 0 || levelled;
}

export function wantsEffects(profile: Profile): boolean {
  const { volume, replayGain, eqEnabled, muted } = profile;
  return volume === 'software' || replayGain !== 'off' || eqEnabled || muted || hasSideEffects(profile);
}

/** Whether mono must become two channels before it is processed. */
export function treatsSidesApart(profile: Profile): boolean {
  const { eqEnabled, eqChannels, eqFilter, speakers } = profile;
  const eqDiffers = eqEnabled && (eqFilter !== null || Object.keys(eqChannels).length > 0);
  return eqDiffers || Object.keys(speakers).length > 0 || hasSideEffects(profile);
}

/** Each channel's delay and polarity in `stream`, or undefined if none has any. A delay in samples counts the source's. */
export function alignmentsFor(
  profile: Profile,
  source: AudioFormat,
  stream: AudioFormat,
): ChannelAlignment[] | undefined {
  const speakers = speakersOf(stream);
  const fromEq = settingsOf(profile.eqEnabled ? profile.eqChannels : {}, speakers);
  const sampleRate = source.kind === 'dsd' ? rateFamily(source.rate) : source.rate;
  const alignments = settingsOf(profile.speakers, speakers).map(({ delayMs, inverted } = PLAIN_SPEAKER, channel) => {
    const eq = fromEq[channel] ?? PLAIN_CHANNEL_EQ;
    const seconds = (delayMs + eq.delayMs) / 1000 + eq.delaySamples / sampleRate;
    return { delayFrames: Math.round(seconds * framesPerSecond(stream)), inverted };
  });
  return alignments.some(({ delayFrames, inverted }) => delayFrames > 0 || inverted) ? alignments : undefined;
}
