import type { ReactNode } from 'react';
import type { Output } from '../../core/playback/types.ts';
import { SwitchSetting } from '../controls/fields.tsx';
import { LISTEN_LABEL, setListening, useListening } from '../player/listen.ts';
import { isLocal } from '../state/server.ts';
import { usableDsd, whyNoDsd } from './describe.ts';
import { allowDsd, lastConfirmed } from './profile-actions.ts';

function dopHint(output: Output): string {
  if (output.possible.dop.length === 0) return whyNoDsd(output);
  if (usableDsd(output, 'native') > 0) return 'Native DSD is preferred wherever it is confirmed.';
  const highest = usableDsd(output, 'dop');
  if (highest > 0 && (output.ownVolume?.db || output.ownVolume?.muted))
    return `It takes DoP up to DSD${highest}, where its own volume allows.`;
  return highest > 0
    ? `DSD goes to it untouched, up to DSD${highest}.`
    : 'While it is off, DSD is converted to PCM. DoP carries DSD unchanged over a link made for PCM.';
}

export function DopSwitch({ output }: { output: Output }): ReactNode {
  if (!isLocal()) return null;
  const { dop, 'dop-pair': pairs } = output.profile.confirmed;
  const turnOn = (): Promise<void> =>
    allowDsd(output, {
      dop: lastConfirmed(output, 'dop') || Math.max(...output.possible.dop),
      'dop-pair': lastConfirmed(output, 'dop-pair'),
    });
  return (
    <SwitchSetting
      label="Send DSD as DoP"
      hint={dopHint(output)}
      value={dop + pairs > 0}
      disabled={dop + pairs === 0 && output.possible.dop.length === 0}
      onChange={(on) => (on ? turnOn() : allowDsd(output, { dop: 0, 'dop-pair': 0 }))}
    />
  );
}

export function ListenSwitch(): ReactNode {
  const listening = useListening(({ stop }) => stop !== null);
  return (
    <SwitchSetting
      label={LISTEN_LABEL}
      hint="The Virtual DAC is silent. This plays what it decodes, as 16-bit PCM."
      value={listening}
      onChange={setListening}
    />
  );
}
