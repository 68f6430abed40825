import { Gauge, Play, Speaker, TriangleAlert, Volume1, WifiOff, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { api } from '../connection/api.ts';
import { useConnection } from '../connection/connect.ts';
import { Button } from '../controls/button.tsx';
import { guideSetup } from '../outputs/setup-dialog.tsx';
import { LightenButton } from '../outputs/sound/lighten-button.tsx';
import { FullVolumeButton } from '../outputs/volume-settings.tsx';
import { isLocal, useCurrentOutput, useServer } from '../state/server.ts';
import { togglePanel } from '../state/view.ts';

function Banner({
  icon: Icon,
  text,
  good,
  role = 'alert',
  children,
}: {
  icon: LucideIcon;
  text: string;
  good?: boolean;
  role?: 'alert' | 'status';
  children?: ReactNode;
}): ReactNode {
  return (
    <div className={good ? 'banner good' : 'banner'} role={role}>
      <Icon aria-hidden />
      <p>{text}</p>
      <div className="cluster">{children}</div>
    </div>
  );
}

function NewOutputOffer(): ReactNode {
  const output = useServer(({ outputs, newOutputId }) => outputs.find(({ id }) => id === newOutputId));
  if (!output || output.setUp || !isLocal()) return null;
  const answer = (): void => useServer.setState({ newOutputId: undefined });
  return (
    <Banner
      icon={Speaker}
      text={`${output.name} is new. Setting it up takes about a minute, and finds out whether it plays DSD.`}
    >
      <Button
        kind="primary"
        onPress={() => {
          answer();
          return guideSetup(output);
        }}
      >
        Set it up
      </Button>
      <Button onPress={answer}>Not now</Button>
    </Banner>
  );
}

function PlayerProblem(): ReactNode {
  const problem = useServer((server) => server.player.problem);
  const back = useServer((server) => server.player.deviceBack);
  const output = useCurrentOutput();
  if (back) {
    return (
      <Banner icon={Speaker} text={`${output?.name ?? 'The output'} is back.`} good>
        <Button kind="primary" icon={Play} onPress={() => api.player.resume()}>
          Resume
        </Button>
      </Banner>
    );
  }
  if (!problem) return null;
  if (problem.code === 'too-slow') {
    // The problem's own message is for the command line, and names a flag.
    return (
      <Banner icon={Gauge} text="This computer cannot process the music as fast as it plays, so it was paused.">
        <LightenButton />
        <Button onPress={() => api.player.resume()}>Try again</Button>
      </Banner>
    );
  }
  // Another output is no cure for a drive that is gone.
  const aboutFiles = problem.code === 'missing' || problem.code === 'io';
  return (
    <Banner icon={TriangleAlert} text={problem.message}>
      <Button kind="primary" onPress={() => api.player.resume()}>
        Try again
      </Button>
      {aboutFiles ? (
        <Button onPress={() => togglePanel('queue')}>Show the queue</Button>
      ) : (
        <Button onPress={() => togglePanel('outputs')}>Choose another output</Button>
      )}
    </Banner>
  );
}

/** Says, for as long as it is so, that the device's own volume is in the way of the music that is playing. */
function VolumeWarning(): ReactNode {
  const warning = useServer((server) => server.player.volumeWarning);
  const output = useServer((server) => server.outputs.find(({ id }) => id === warning?.outputId));
  if (!warning || !output) return null;
  return (
    <Banner icon={Volume1} text={warning.message} role="status">
      <FullVolumeButton output={output} />
    </Banner>
  );
}

/** What needs an answer, or lasts until it is put right. */
export function Banners(): ReactNode {
  const lost = useConnection((connection) => connection.state === 'lost');
  return (
    <div className="banners">
      {lost ? <Banner icon={WifiOff} text="The connection to Onebit was lost. Reconnecting…" /> : <PlayerProblem />}
      {!lost && <NewOutputOffer />}
      {!lost && <VolumeWarning />}
    </div>
  );
}
