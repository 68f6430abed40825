import type { ReactNode } from 'react';
import type { Profile } from '../../core/output/profile.ts';
import type { Output } from '../../core/playback/types.ts';
import { api } from '../connection/api.ts';
import { useDraft } from '../connection/use-draft.ts';
import { SelectSetting, Setting, Slider, type Options } from '../controls/fields.tsx';
import { Section } from '../shell/page.tsx';
import { isLocal } from '../state/server.ts';
import { updateSound } from './sound/actions.ts';
import { ConversionSettings } from './sound/conversion-settings.tsx';
import { Presets } from './sound/presets.tsx';
import { SpeakersAndHeadphones } from './sound/speaker-settings.tsx';
import { VolumeSettings } from './volume-settings.tsx';

const REPLAY_GAINS: Options<Profile['replayGain']> = [
  ['off', 'Off'],
  ['track', 'By track'],
  ['album', 'By album'],
];

const CURVES: Options<Profile['crossfadeCurve']> = [
  ['equal-gain', 'With a dip (equal gain)'],
  ['equal-power', 'Even (equal power)'],
];

export function SoundSettings({ output }: { output: Output }): ReactNode {
  const { id, profile } = output;
  const [crossfade, setCrossfade] = useDraft(profile.crossfadeSeconds, (crossfadeSeconds) =>
    api.outputs.updateSound({ id, changes: { crossfadeSeconds } }),
  );
  return (
    <>
      <Presets output={output} />
      <Section title="Processing">
        <div className="panel">
          <VolumeSettings output={output} />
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
          {crossfade > 0 && (
            <SelectSetting
              label="Loudness in the blend"
              hint="Even keeps it up between unlike tracks. With a dip, it falls by 3 dB in the middle."
              value={profile.crossfadeCurve}
              options={CURVES}
              onChange={(crossfadeCurve) => updateSound(output, { crossfadeCurve })}
            />
          )}
        </div>
      </Section>
      <SpeakersAndHeadphones output={output} />
      {isLocal() && <ConversionSettings output={output} />}
    </>
  );
}
