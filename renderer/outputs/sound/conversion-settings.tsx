import type { ReactNode } from 'react';
import type { UpsamplingFilter } from '../../../core/dsp/effects.ts';
import type { Profile } from '../../../core/output/profile.ts';
import type { Output } from '../../../core/playback/types.ts';
import { SelectSetting, type Options } from '../../controls/fields.tsx';
import { CORNERS } from '../../editing/export-fields.tsx';
import { Section } from '../../shell/page.tsx';
import { kilohertz } from '../../words.ts';
import { TRANSPORTS, usableDsd } from '../describe.ts';
import { updateProfile } from '../profile-actions.ts';

const FALLBACKS: Options<Profile['dsdFallback']> = [
  ['pcm', 'Convert to PCM'],
  ['lower-dsd', 'Use a lower DSD rate'],
];

const FILTERS: Options<UpsamplingFilter> = [
  ['linear', 'Linear phase'],
  ['minimum', 'Minimum phase'],
  ['slow', 'Slow'],
  ['long', 'Long'],
];

const FILTER_HINTS: Record<UpsamplingFilter, string> = {
  linear: 'Every pitch arrives at the same time.',
  minimum: 'Nothing rings before a sound, only after it.',
  slow: 'It hardly rings, and dulls the very top.',
  long: 'It keeps the most of the very top, and rings the longest.',
};

const DSD_GAINS: Options<number> = [0, 1, 2, 3, 4, 5, 6].map((db) => [db, db > 0 ? `+${db} dB` : 'Off']);

export function ConversionSettings({ output }: { output: Output }): ReactNode {
  const { profile } = output;
  const highest = Math.max(...TRANSPORTS.map((transport) => usableDsd(output, transport)));
  const multiples = [64, 128, 256, 512].filter((multiple) => multiple <= Math.max(highest, profile.pcmToDsd));
  const raisedRates = output.rates.filter((rate) => rate > 48_000);
  return (
    <Section title="Conversion">
      <div className="panel">
        <SelectSetting
          label="DSD that is too fast for it"
          hint="What to send when a recording’s rate is above the highest that is confirmed."
          value={profile.dsdFallback}
          options={FALLBACKS}
          disabled={highest === 0}
          onChange={(dsdFallback) => updateProfile(output, { dsdFallback })}
        />
        <SelectSetting
          label="Send PCM as DSD"
          hint={
            highest > 0
              ? 'Some DACs sound their best on DSD. It is not bit-perfect.'
              : 'This needs a confirmed DSD mode.'
          }
          value={profile.pcmToDsd}
          options={[[0, 'Off'], ...multiples.map((multiple) => [multiple, `DSD${multiple}`] as const)]}
          disabled={multiples.length === 0}
          onChange={(pcmToDsd) => updateProfile(output, { pcmToDsd })}
        />
        <SelectSetting
          label="Upsample PCM"
          hint={
            profile.pcmToDsd > 0
              ? 'PCM is being sent as DSD, so this has no effect.'
              : 'Raises its rate here, in place of the DAC’s own filter. It is not bit-perfect.'
          }
          value={profile.upsample}
          options={[['off', 'Off'], ...raisedRates.map((rate) => [rate, kilohertz(rate)] as const), ['max', 'Highest']]}
          onChange={(upsample) => updateProfile(output, { upsample })}
        />
        <SelectSetting
          label="Upsampling filter"
          hint={`${FILTER_HINTS[profile.upsamplingFilter]} It also serves PCM that is sent as DSD.`}
          value={profile.upsamplingFilter}
          options={FILTERS}
          disabled={profile.upsample === 'off' && profile.pcmToDsd === 0}
          onChange={(upsamplingFilter) => updateProfile(output, { upsamplingFilter })}
        />
        <SelectSetting
          label="Louder DSD as PCM"
          hint="Converted DSD is 6 dB quieter than a CD. This gain makes that up, and gives way wherever a peak would clip."
          value={profile.dsdGainDb}
          options={DSD_GAINS}
          onChange={(dsdGainDb) => updateProfile(output, { dsdGainDb })}
        />
        <SelectSetting
          label="Filter DSD noise above"
          hint="DSD carries hiss far above hearing. When it becomes high-rate PCM, all above this frequency (the filter’s corner) is removed."
          value={profile.cornerHz ?? undefined}
          options={CORNERS}
          onChange={(cornerHz) => updateProfile(output, { cornerHz: cornerHz ?? null })}
        />
      </div>
    </Section>
  );
}
