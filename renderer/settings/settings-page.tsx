import type { ReactNode } from 'react';
import type { Settings } from '../../core/playback/settings.ts';
import { api } from '../connection/api.ts';
import { Button } from '../controls/button.tsx';
import { Segments, SelectSetting, Setting, SwitchSetting, type Options } from '../controls/fields.tsx';
import { NetworkOutputsSwitch } from '../outputs/network-settings.tsx';
import { PageHead, Section } from '../shell/page.tsx';
import { showShortcuts } from '../shell/shortcuts.tsx';
import { isLocal, useServer } from '../state/server.ts';
import { showDoctor } from './doctor-dialog.tsx';
import { DataSettings, FolderSettings, LatestChanges } from './library-settings.tsx';
import { RemoteSettings } from './remote-settings.tsx';
import './settings.css';

const THEMES: Options<Settings['theme']> = [
  ['system', 'Automatic'],
  ['dark', 'Dark'],
  ['light', 'Light'],
];

const RELEASE_TIMES: Options<number> = [
  [10, 'After 10 seconds'],
  [60, 'After a minute'],
  [300, 'After 5 minutes'],
  [1800, 'After 30 minutes'],
  [0, 'Never'],
];

export function SettingsPage(): ReactNode {
  const settings = useServer((server) => server.settings);
  const version = useServer((server) => server.about.version);
  return (
    <div className="narrow">
      <PageHead title="Settings" />
      <FolderSettings />
      <Section title="Playing">
        <div className="panel">
          <SwitchSetting
            label="Fade on pause, seek and skip"
            hint="A short fade beside the music prevents clicks, and replaces none of it. Off is strict: only the file’s bits and silence are sent."
            value={settings.fades}
            onChange={(fades) => api.app.updateSettings({ fades })}
          />
          <SelectSetting
            label="Let go of the DAC when paused"
            hint="Other programs can then use it."
            value={settings.releaseAfterSeconds}
            options={RELEASE_TIMES}
            onChange={(releaseAfterSeconds) => api.app.updateSettings({ releaseAfterSeconds })}
          />
          <NetworkOutputsSwitch />
        </div>
      </Section>
      <Section title="Window">
        <div className="panel">
          <Setting title="Theme">
            <Segments
              label="Theme"
              value={settings.theme}
              options={THEMES}
              onChange={(theme) => api.app.updateSettings({ theme })}
            />
          </Setting>
          <Setting title="Keyboard shortcuts">
            <Button onPress={showShortcuts}>Show them</Button>
          </Setting>
        </div>
      </Section>
      {isLocal() && <RemoteSettings />}
      {isLocal() && <DataSettings />}
      {isLocal() && <LatestChanges />}
      <Section title="About">
        <div className="panel">
          <Setting
            title={`Onebit ${version}`}
            hint={isLocal() && 'The report lists your system and outputs: all that a bug report needs.'}
          >
            {isLocal() && <Button onPress={showDoctor}>Show the report</Button>}
          </Setting>
        </div>
      </Section>
    </div>
  );
}
