import type { ReactNode } from 'react';
import { api } from '../connection/api.ts';
import { SwitchSetting } from '../controls/fields.tsx';
import { isLocal, useServer } from '../state/server.ts';

/** A row for a panel of settings. */
export function NetworkOutputsSwitch(): ReactNode {
  const enabled = useServer((server) => server.settings.networkOutputs);
  if (!isLocal()) return null;
  return (
    <SwitchSetting
      label="Network streamers"
      hint="Lists Squeezebox players and UPnP renderers on your home network as outputs. A Squeezebox player that is looking for a server may join Onebit in place of Lyrion."
      value={enabled}
      onChange={(on) => api.app.setNetworkOutputs({ enabled: on })}
    />
  );
}
