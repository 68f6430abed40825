import { filterHeadroomDb } from '../dsp/convolution/filter.ts';
import { presetInUse } from '../output/sound-presets.ts';
import type { SoundProfile } from '../output/sound-profile.ts';

/** A sentence, with a space before it, on what is done to the sound. Empty if nothing is. */
export function soundSummary(profile: SoundProfile): string {
  const { convolution, crossfeed, upsample, dsdGainDb } = profile;
  const filter = profile.convolutionEnabled && convolution;
  const headroomDb = filter ? -filterHeadroomDb(filter) : 0;
  const preset = presetInUse(profile);
  const parts = [
    preset && `preset ${preset.name}`,
    filter && `filter ${filter.name}${headroomDb > 0 ? ` with ${headroomDb.toFixed(1)} dB of headroom` : ''}`,
    profile.eqEnabled && 'equaliser',
    crossfeed !== 'off' && `crossfeed ${crossfeed}`,
    (profile.balance !== 0 || Object.keys(profile.speakers).length > 0) && 'channel settings',
    upsample !== 'off' && `upsampling to ${upsample}`,
    dsdGainDb > 0 && `DSD gain ${dsdGainDb} dB`,
    profile.comparing && 'bypassed to compare',
    profile.muted && 'muted',
  ].filter((part) => typeof part === 'string');
  return parts.length > 0 ? ` Sound: ${parts.join(', ')}.` : '';
}
