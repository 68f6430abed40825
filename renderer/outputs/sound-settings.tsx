import type { ReactNode } from 'react';
import type { Profile } from '../../core/output/profile.ts';
import type { Output } from '../../core/playback/types.ts';
import { api } from '../connection/api.ts';
import { useDraft } from '../connection/use-draft.ts';
import { confirm } from '../controls/ask.tsx';
import { SelectSetting, Setting, Slider, type Options } from '../controls/fields.tsx';
import { CORNERS } from '../editing/export-fields.tsx';
import { Section } from '../shell/page.tsx';
import { isLocal } from '../state/server.ts';
import { decibels } from '../words.ts';
import { TRANSPORTS, usableDsd } from './describe.ts';
import { updateProfile } from './profile-actions.ts';

const VOLUMES: Options<Profile['volume']> = [
  ['fixed', 'Fixed'],
  ['software', 'In Onebit'],
];

const REPLAY_GAINS: Options<Profile['replayGain']> = [
  ['off', 'Off'],
  ['track', 'By track'],
  ['album', 'By album'],
];

const FALLBACKS: Options<Profile['dsdFallback']> = [
  ['pcm', 'Convert to PCM'],
  ['lower-dsd', 'Use a lower DSD rate'],
];

async function setVolumeMode(output: Output, volume: Profile['volume']): Promise<void> {
  const { volumeDb } = output.profile;
  const text = `The level will jump from ${decibels(volumeDb)} to full. Turn your amplifier down first.`;
  if (volume === 'fixed' && volumeDb < 0 && !(await confirm({ title: 'Fix the volume?', text, action: 'Fix it' })))
    return;
  await updateProfile(output, { volume });
}

function Conversion({ output }: { output: Output }): ReactNode {
  const { profile } = output;
  const highest = Math.max(...TRANSPORTS.map((transport) => usableDsd(output, transport)));
  const multiples = [64, 128, 256, 512].filter((multiple) => multiple <= Math.max(highest, profile.pcmToDsd));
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
          label="Filter DSD noise above"
          hint="DSD carries noise above the music. When it becomes high-rate PCM, the filter starts here."
          value={profile.cornerHz ?? undefined}
          options={CORNERS}
          onChange={(cornerHz) => updateProfile(output, { cornerHz: cornerHz ?? null })}
        />
      </div>
    </Section>
  );
}

export function SoundSettings({ output }: { output: Output }): ReactNode {
  const { id, profile } = output;
  const [crossfade, setCrossfade] = useDraft(profile.crossfadeSeconds, (crossfadeSeconds) =>
    api.outputs.updateSound({ id, changes: { crossfadeSeconds } }),
  );
  return (
    <>
      <Section title="Processing">
        <div className="panel">
          {isLocal() && (
            <SelectSetting
              label="Volume"
              hint="Fixed leaves it to your amplifier. In Onebit, DSD stays DSD, and at 0 dB the file’s own bits return."
              value={profile.volume}
              options={VOLUMES}
              onChange={(volume) => setVolumeMode(output, volume)}
            />
          )}
          <SelectSetting
            label="ReplayGain"
            hint="Plays recordings at an even loudness."
            value={profile.replayGain}
            options={REPLAY_GAINS}
            onChange={(replayGain) => api.outputs.updateSound({ id, changes: { replayGain } })}
          />
          <Setting title="Crossfade" hint="Blends each track into the next. Outside the blend the bits are untouched.">
            <Slider
              label="Crossfade"
              min={0}
              max={12}
              step={0.5}
              value={crossfade}
              text={crossfade > 0 ? `${crossfade} s` : 'Off'}
              onChange={setCrossfade}
            />
          </Setting>
        </div>
      </Section>
      {isLocal() && <Conversion output={output} />}
    </>
  );
}
