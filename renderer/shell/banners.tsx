import { Speaker, TriangleAlert, WifiOff, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { api } from '../connection/api.ts';
import { useConnection } from '../connection/connect.ts';
import { Button } from '../controls/button.tsx';
import { guideSetup } from '../outputs/setup-dialog.tsx';
import { isLocal, useServer } from '../state/server.ts';
import { togglePanel } from '../state/view.ts';

function Banner({ icon: Icon, text, children }: { icon: LucideIcon; text: string; children?: ReactNode }): ReactNode {
  return (
    <div className="banner" role="alert">
      <Icon aria-hidden />
      <p>{text}</p>
      {children}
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

/** What needs an answer, or lasts until it is put right. */
export function Banners(): ReactNode {
  const lost = useConnection((connection) => connection.state === 'lost');
  const problem = useServer((server) => server.player.problem);
  return (
    <div className="banners">
      {lost && <Banner icon={WifiOff} text="The connection to Onebit was lost. Reconnecting…" />}
      {!lost && problem && (
        <Banner icon={TriangleAlert} text={problem.message}>
          <Button kind="primary" onPress={() => api.player.resume()}>
            Try again
          </Button>
          <Button onPress={() => togglePanel('outputs')}>Choose another output</Button>
        </Banner>
      )}
      {!lost && <NewOutputOffer />}
    </div>
  );
}
