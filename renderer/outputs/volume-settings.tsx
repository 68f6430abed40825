import type { ReactNode } from 'react';
import type { Profile } from '../../core/output/profile.ts';
import type { DeviceVolume } from '../../core/output/types.ts';
import type { Output } from '../../core/playback/types.ts';
import { api } from '../connection/api.ts';
import { confirm } from '../controls/ask.tsx';
import { Button } from '../controls/button.tsx';
import { SelectSetting, Setting, type Options } from '../controls/fields.tsx';
import { isLocal } from '../state/server.ts';
import { decibels } from '../words.ts';
import { TRANSPORT_NAMES } from './describe.ts';
import { updateProfile } from './profile-actions.ts';
import './outputs.css';

const KINDS: Options<Profile['volume']> = [
  ['fixed', 'Fixed'],
  ['software', 'In Onebit'],
  ['device', 'The device’s own'],
];

const levelOf = ({ db, percent }: DeviceVolume): string => (percent === undefined ? decibels(db) : `${percent}%`);
const unityOf = ({ percent }: DeviceVolume): string => (percent === undefined ? '0 dB' : '100%');

function kindHint({ profile: { volume, volumeKeepsDsd } }: Output): string {
  if (volume !== 'device')
    return 'Fixed leaves it to your amplifier. In Onebit, DSD stays DSD, and at 0 dB the file’s own bits return.';
  const modes = volumeKeepsDsd.map((mode) => TRANSPORT_NAMES[mode]).join(' and ');
  return modes
    ? `The slider moves the device’s own control. The guided setup found that ${modes} can be turned down with it.`
    : 'The slider moves the device’s own control. Below full, DSD is converted to PCM, unless the guided setup finds that it survives.';
}

async function setKind(output: Output, volume: Profile['volume']): Promise<void> {
  const { volume: before, volumeDb } = output.profile;
  const text = `The level will jump from ${decibels(volumeDb)} to full. Turn your amplifier down first.`;
  const jumps = volume === 'fixed' && before === 'software' && volumeDb < 0;
  if (jumps && !(await confirm({ title: 'Fix the volume?', text, action: 'Fix it' }))) return;
  await updateProfile(output, { volume });
}

/** The only way by which the app raises a device's volume to full. */
async function offerFullVolume({ id, name, ownVolume }: Output): Promise<void> {
  if (!ownVolume) return;
  const unity = unityOf(ownVolume);
  const change = ownVolume.muted ? 'is muted' : `is at ${levelOf(ownVolume)}`;
  const text = `${name} ${change}. At ${unity} it may be very loud, for every program that plays on it. Turn your amplifier down and take off any headphones first.`;
  if (await confirm({ title: `Set ${name} to ${unity}?`, text, action: `Set it to ${unity}` }))
    await api.outputs.setDeviceVolume({ id, ...(ownVolume.db === 0 ? {} : { db: 0 }), muted: false });
}

export function FullVolumeButton({ output }: { output: Output }): ReactNode {
  const { ownVolume } = output;
  if (!isLocal() || !ownVolume || (ownVolume.db === 0 ? !ownVolume.muted : ownVolume.minDb === 0)) return null;
  return <Button onPress={() => offerFullVolume(output)}>Set to {unityOf(ownVolume)}…</Button>;
}

/** Rows for a panel of settings. */
export function VolumeSettings({ output }: { output: Output }): ReactNode {
  const { ownVolume, profile } = output;
  const offersDevice = profile.volume === 'device' || (ownVolume !== undefined && ownVolume.minDb < 0);
  if (!isLocal()) return null;
  return (
    <SelectSetting
      label="Volume"
      hint={kindHint(output)}
      value={profile.volume}
      options={KINDS.filter(([kind]) => kind !== 'device' || offersDevice)}
      onChange={(volume) => setKind(output, volume)}
    />
  );
}

/** How the device's own control stands, for a device that has one. */
export function OwnVolume({ output }: { output: Output }): ReactNode {
  const { ownVolume } = output;
  if (!ownVolume) return null;
  const isUntouched = ownVolume.db === 0 && !ownVolume.muted;
  return (
    <div className="panel section">
      <Setting
        title={ownVolume.muted ? 'It is muted' : `Its own volume is at ${levelOf(ownVolume)}`}
        hint={
          isUntouched
            ? 'It leaves the music untouched.'
            : `Only at ${unityOf(ownVolume)} does it leave the music untouched. Onebit never turns it up by itself.`
        }
      >
        <FullVolumeButton output={output} />
      </Setting>
    </div>
  );
}
