import { useEffect, useState, type ReactNode } from 'react';
import type { MpdChanges, MpdStatus } from '../../core/api/mpd/control.ts';
import { api } from '../connection/api.ts';
import { Button } from '../controls/button.tsx';
import { NumberInput, Setting, SwitchSetting } from '../controls/fields.tsx';

export function MpdSettings(): ReactNode {
  const [status, setStatus] = useState<MpdStatus>();
  const [password, setPassword] = useState('');
  // The connection's own banner tells of a failure.
  useEffect(() => void api.mpd.status().then(setStatus, () => {}), []);
  if (!status) return null;
  const { enabled, port, hasPassword, addresses, problem } = status;

  async function change(changes: MpdChanges): Promise<void> {
    setStatus(await api.mpd.configure(changes));
    setPassword('');
  }

  return (
    <>
      <SwitchSetting
        label="Answer MPD clients"
        hint="Apps made for MPD can then browse and play, with a paired phone’s rights."
        value={enabled}
        onChange={(next) => change({ enabled: next })}
      />
      {enabled && (
        <>
          <Setting title="MPD port" hint={problem ?? `Give the client ${addresses.join(' or ')}.`}>
            <NumberInput
              label="MPD port"
              value={port}
              min={1}
              max={65_535}
              onChange={(next) => change({ port: next })}
            />
          </Setting>
          <Setting
            title={hasPassword ? 'MPD is open to the home network' : 'MPD is only open to this computer'}
            hint={`${hasPassword ? 'Clients need the password.' : 'Set a password to let in phones.'} MPD sends it unencrypted, so use one that you use nowhere else.`}
          >
            <input
              className="input"
              type="password"
              autoComplete="new-password"
              aria-label="MPD password"
              placeholder={hasPassword ? 'New password' : 'Password'}
              value={password}
              onChange={({ target }) => setPassword(target.value)}
            />
            <Button disabled={password === ''} onPress={() => change({ password })}>
              Set
            </Button>
            {hasPassword && <Button onPress={() => change({ password: '' })}>Remove</Button>}
          </Setting>
        </>
      )}
    </>
  );
}
