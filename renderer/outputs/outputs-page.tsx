import { RefreshCw, WandSparkles } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Output } from '../../core/playback/types.ts';
import { api } from '../connection/api.ts';
import { Button } from '../controls/button.tsx';
import { Segments, Setting, type Options } from '../controls/fields.tsx';
import { PageHead, Section } from '../shell/page.tsx';
import { href, replace } from '../state/router.ts';
import { isLocal, useServer } from '../state/server.ts';
import { dotted } from '../words.ts';
import { BitPerfectTest } from './bit-perfect-test.tsx';
import { Capabilities } from './capabilities.tsx';
import { couldTakeDsd, describeOutput, isUnprobed, outputIcon } from './describe.ts';
import { Equaliser } from './equaliser.tsx';
import { ProfileSettings } from './profile-settings.tsx';
import { guideSetup } from './setup-dialog.tsx';
import { SoundSettings } from './sound-settings.tsx';
import { DopSwitch } from './switches.tsx';
import { VirtualDacPanel } from './virtual-dac-panel.tsx';
import { OwnVolume } from './volume-settings.tsx';
import './outputs.css';

const BACKENDS: Partial<Record<Output['backend'], string>> = {
  alsa: 'ALSA',
  coreaudio: 'Core Audio',
  wasapi: 'WASAPI exclusive',
  asio: 'ASIO',
  slimproto: 'Squeezebox player',
  upnp: 'UPnP renderer',
};

const TABS: Options<string> = [
  ['device', 'Device'],
  ['sound', 'Sound'],
  ['equaliser', 'Equaliser'],
  ['profile', 'Profile'],
];

function DeviceTab({ output }: { output: Output }): ReactNode {
  const isVirtual = output.backend === 'virtual';
  return (
    <>
      {isVirtual && output.current && (
        <Section title="Receiver">
          <VirtualDacPanel />
        </Section>
      )}
      {isLocal() && !isVirtual && (couldTakeDsd(output) || isUnprobed(output)) && (
        <div className="panel section">
          <Setting
            title={output.setUp ? 'Guided setup' : 'Find out whether it plays DSD'}
            hint="It plays a quiet chime in each possible way, and asks what you heard. It takes about a minute."
          >
            <Button
              kind={output.setUp ? 'plain' : 'primary'}
              icon={WandSparkles}
              disabled={!output.connected}
              onPress={() => guideSetup(output)}
            >
              {output.setUp ? 'Set up again' : 'Set up'}
            </Button>
          </Setting>
          <DopSwitch output={output} />
        </div>
      )}
      <OwnVolume output={output} />
      <Section title="What it takes">
        <Capabilities output={output} />
      </Section>
      {isLocal() && (
        <Section title="Bit-perfect test">
          <BitPerfectTest output={output} />
        </Section>
      )}
    </>
  );
}

function OutputDetail({ output, tab: wanted }: { output: Output; tab: string | undefined }): ReactNode {
  const tabs = TABS.filter(([name]) => name !== 'profile' || isLocal());
  const tab = tabs.find(([name]) => name === wanted)?.[0] ?? 'device';
  return (
    <div>
      <div className="output-head">
        <div>
          <h2>{output.name}</h2>
          <p className="note">
            {dotted(output.current && 'The current output', BACKENDS[output.backend], describeOutput(output))}
          </p>
        </div>
        {!output.current && <Button onPress={() => api.outputs.select({ id: output.id })}>Play on this output</Button>}
      </div>
      <div className="section">
        <Segments label="Section" value={tab} options={tabs} onChange={(next) => replace('outputs', output.id, next)} />
      </div>
      {tab === 'device' && <DeviceTab output={output} />}
      {tab === 'sound' && <SoundSettings output={output} />}
      {tab === 'equaliser' && <Equaliser output={output} />}
      {tab === 'profile' && <ProfileSettings output={output} />}
    </div>
  );
}

function StreamersNote(): ReactNode {
  const isLooking = useServer((server) => server.settings.networkOutputs);
  const hasFound = useServer((server) => server.outputs.some(({ link }) => link === 'network'));
  if (hasFound || !isLocal()) return null;
  return (
    <p className="note">
      {isLooking
        ? 'Looking for streamers on your network…'
        : 'Network streamers are listed once you switch them on in Settings.'}
    </p>
  );
}

/** On a narrow screen the outputs are a row that scrolls. */
function bringIntoView(item: HTMLElement | null): void {
  item?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
}

export function OutputsPage({ id, tab }: { id: string | undefined; tab: string | undefined }): ReactNode {
  const outputs = useServer((server) => server.outputs);
  const shown = outputs.find((output) => output.id === id) ?? outputs.find((output) => output.current) ?? outputs[0];
  return (
    <>
      <PageHead title="Outputs">
        <Button
          kind="quiet"
          icon={RefreshCw}
          onPress={async () => useServer.setState({ outputs: await api.outputs.list() })}
        >
          Look again
        </Button>
      </PageHead>
      <div className="outputs">
        <nav aria-label="Outputs">
          <ul className="output-choices">
            {outputs.map((output) => {
              const Icon = outputIcon(output);
              return (
                <li key={output.id} ref={output === shown ? bringIntoView : undefined}>
                  <a
                    href={href('outputs', output.id)}
                    aria-current={output === shown && 'page'}
                    onClick={(event) => {
                      event.preventDefault();
                      replace('outputs', output.id);
                    }}
                  >
                    <Icon aria-hidden className={output.current ? 'dsd-text' : undefined} />
                    <span>
                      <strong className="clipped">{output.name}</strong>
                      <span className="clipped note">{describeOutput(output)}</span>
                    </span>
                  </a>
                </li>
              );
            })}
          </ul>
          {!outputs.some(({ backend }) => BACKENDS[backend]) && (
            <p className="note">Plug in a DAC, and it appears here.</p>
          )}
          <StreamersNote />
        </nav>
        {shown && <OutputDetail key={shown.id} output={shown} tab={tab} />}
      </div>
    </>
  );
}
