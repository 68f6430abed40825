import { Unplug } from 'lucide-react';
import { useEffect, type ReactNode } from 'react';
import { useConnection } from '../connection/connect.ts';
import { DialogHost } from '../controls/dialog.tsx';
import { Empty } from '../controls/feedback.tsx';
import { MenuHost } from '../controls/menu.tsx';
import { FootBar } from '../player/foot-bar.tsx';
import { QueuePanel } from '../player/queue-panel.tsx';
import { offerQueueUndo } from '../player/queue-tools.tsx';
import { usePlace } from '../state/router.ts';
import { useServer } from '../state/server.ts';
import { usePanels } from '../state/view.ts';
import { Banners } from './banners.tsx';
import { FileDrop } from './file-drop.tsx';
import { focusContent } from './focus.ts';
import { Screens } from './screens.tsx';
import { listenForShortcuts } from './shortcuts.tsx';
import { Drawer, Sidebar } from './sidebar.tsx';
import { Toasts } from './toasts.tsx';
import { TopBar } from './top-bar.tsx';
import './app.css';

function Shell(): ReactNode {
  const theme = useServer((server) => server.settings.theme);
  const screen = usePlace((place) => place.screen);
  const queueOpen = usePanels((panels) => panels.queue);
  useEffect(() => {
    document.documentElement.dataset.theme = theme;
  }, [theme]);
  useEffect(() => listenForShortcuts(), []);
  useEffect(() => offerQueueUndo(), []);

  return (
    <div className="app" data-screen={screen}>
      <button type="button" className="skip button primary" onClick={focusContent}>
        Skip to the content
      </button>
      <Sidebar />
      <TopBar />
      <Screens />
      {queueOpen && <QueuePanel />}
      <Banners />
      <FootBar />
      <Drawer />
      <Toasts />
      <FileDrop />
      <DialogHost />
      <MenuHost />
    </div>
  );
}

export function App(): ReactNode {
  const { state, epoch } = useConnection();
  if (epoch > 0 && state !== 'revoked') return <Shell />;
  if (state === 'connecting') return null;
  const [title, text] =
    state === 'revoked'
      ? [
          'This device was disconnected',
          'The remote was switched off, or this pairing was revoked. See Settings on the computer that runs Onebit.',
        ]
      : ['Onebit does not answer', 'Check that it is running. This page keeps trying.'];
  return (
    <main>
      <Empty icon={Unplug} title={title} text={text} />
    </main>
  );
}
