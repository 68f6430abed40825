import type { ReactNode } from 'react';
import type { DsdMode } from '../../core/output/types.ts';
import type { Output } from '../../core/playback/types.ts';
import { Button } from '../controls/button.tsx';
import { SelectSetting, Setting, SwitchSetting } from '../controls/fields.tsx';
import { Section } from '../shell/page.tsx';
import { kilohertz } from '../words.ts';
import { couldTakeDsd, TRANSPORT_NAMES, TRANSPORTS, usableDsd } from './describe.ts';
import { allowDsd, exportProfile, forgetProfile, importProfile, updateProfile } from './profile-actions.ts';

const LOCK_SECONDS = [0, 0.25, 0.5, 1, 1.5, 2, 3, 5];
const BUFFERS_MS = [100, 200, 400, 800, 1500, 2000];
const NETWORK_BUFFERS_MS = [1000, 1500, 2000];
const PCM_LIMITS = [48_000, 96_000, 192_000];

export function ProfileSettings({ output }: { output: Output }): ReactNode {
  const { profile, possible } = output;
  const isNetwork = output.link === 'network';
  const transports = TRANSPORTS.filter((transport) => possible[transport].length > 0);

  function toggleSwap(mode: DsdMode): Promise<void> {
    const others = profile.swappedModes.filter((other) => other !== mode);
    return updateProfile(output, { swappedModes: profile.swappedModes.includes(mode) ? others : [...others, mode] });
  }

  return (
    <>
      {couldTakeDsd(output) && (
        <Section title="DSD that it understands">
          <div className="panel">
            {transports.map((transport) => (
              <SelectSetting
                key={transport}
                label={TRANSPORT_NAMES[transport]}
                value={usableDsd(output, transport)}
                options={[
                  [0, 'Off'],
                  ...possible[transport].map((multiple) => [multiple, `Up to DSD${multiple}`] as const),
                ]}
                onChange={(multiple) => allowDsd(output, { [transport]: multiple })}
              />
            ))}
            <SwitchSetting
              label="DSD of the 48 kHz family"
              hint="A few recordings use these rates, and some DACs do not."
              value={profile.dsd48k}
              onChange={(dsd48k) => updateProfile(output, { dsd48k })}
            />
          </div>
        </Section>
      )}
      <Section title="Its habits">
        <div className="panel">
          {output.whenExclusive && (
            <SwitchSetting
              label="Take it for Onebit alone"
              hint="The music then reaches it untouched, and other programs’ sounds cannot be heard on it."
              value={profile.exclusive === true}
              onChange={(exclusive) => updateProfile(output, { exclusive })}
            />
          )}
          <SelectSetting
            label="Lock time"
            hint="Silence to send first, while the DAC is still muted. Raise it if the first note is missing."
            value={profile.lockSeconds}
            options={LOCK_SECONDS.map((seconds) => [seconds, seconds > 0 ? `${seconds} s` : 'None'])}
            onChange={(lockSeconds) => updateProfile(output, { lockSeconds })}
          />
          {output.backend !== 'upnp' && (
            <SelectSetting
              label="Buffer"
              hint={`A longer one rides out a busy ${isNetwork ? 'network' : 'computer'}, and answers the controls later.`}
              value={profile.bufferMs}
              options={(isNetwork ? NETWORK_BUFFERS_MS : BUFFERS_MS).map((ms) => [ms, `${ms} ms`])}
              onChange={(bufferMs) => updateProfile(output, { bufferMs })}
            />
          )}
          {(isNetwork || profile.maxPcmRate !== null) && (
            <SelectSetting
              label="Highest PCM rate"
              hint="A streamer may take a rate that its DAC cannot play. Onebit converts anything faster."
              value={profile.maxPcmRate}
              options={[...PCM_LIMITS.map((rate) => [rate, kilohertz(rate)] as const), [null, 'No limit']]}
              onChange={(maxPcmRate) => updateProfile(output, { maxPcmRate })}
            />
          )}
          <Setting title="Swaps left and right" hint="Some DACs do in one mode only. Onebit then swaps them back.">
            <div className="cluster chips" role="group" aria-label="Swaps left and right">
              {(['pcm', ...transports] as const).map((mode) => (
                <Button key={mode} aria-pressed={profile.swappedModes.includes(mode)} onPress={() => toggleSwap(mode)}>
                  {mode === 'pcm' ? 'PCM' : TRANSPORT_NAMES[mode]}
                </Button>
              ))}
            </div>
          </Setting>
        </div>
      </Section>
      <div className="panel">
        <Setting title="Profile file" hint="All of this output’s settings, to keep or to use on another computer.">
          <Button onPress={() => exportProfile(output)}>Export</Button>
          <Button onPress={() => importProfile(output)}>Import…</Button>
          <Button disabled={!output.setUp} onPress={() => forgetProfile(output)}>
            Forget…
          </Button>
        </Setting>
      </div>
    </>
  );
}
