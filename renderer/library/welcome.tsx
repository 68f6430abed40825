import { FolderPlus, FolderSearch, Play } from 'lucide-react';
import type { ReactNode } from 'react';
import { api } from '../connection/api.ts';
import { Button } from '../controls/button.tsx';
import { Empty } from '../controls/feedback.tsx';
import { playNow } from '../player/commands.ts';
import { Title } from '../shell/page.tsx';
import { inform } from '../state/notices.ts';
import { go, href } from '../state/router.ts';
import { isLocal, useServer } from '../state/server.ts';
import { addFolder, openMusic } from './add-music.ts';
import './welcome.css';

const PULSES = 260;

/** The pulses that a first-order modulator makes of two cycles of a sine, and the sine that they stand for. */
function pulseDrawing(): { pulses: string; wave: string } {
  let [error, pulses, wave] = [0, '', ''];
  for (let x = 0; x < PULSES; x++) {
    const level = 0.5 + 0.46 * Math.sin((4 * Math.PI * x) / PULSES);
    error += level;
    if (error >= 1) {
      error -= 1;
      pulses += `M${x} 4v40`;
    }
    wave += `${x === 0 ? 'M' : 'L'}${x} ${(44 - 40 * level).toFixed(2)}`;
  }
  return { pulses, wave };
}

const DRAWING = pulseDrawing();

async function playDemo(): Promise<void> {
  inform('Making the demo album. It takes a few seconds.');
  await api.app.addDemoAlbum();
  const [album] = (await api.library.albums({ sort: 'added', descending: true, limit: 1 })).items;
  go('album', album.id);
  await playNow({ kind: 'albums', ids: [album.id] });
}

/** What the library's screens show while it is empty. */
export function Welcome(): ReactNode {
  const scanning = useServer((server) => server.library.scan !== null);
  const { musicFolders, problems } = useServer((server) => server.library.counts);
  if (scanning)
    return <Empty icon={FolderSearch} title="Looking for music" text="Albums appear here as they are found." />;
  return (
    <div className="welcome">
      <svg viewBox={`0 0 ${PULSES} 48`} aria-hidden>
        <path className="pulses" d={DRAWING.pulses} />
        <path className="wave" d={DRAWING.wave} />
      </svg>
      <Title>{musicFolders > 0 ? 'No music was found' : 'Your music, bit for bit'}</Title>
      <p className="prose">
        {isLocal()
          ? 'Show Onebit where you keep your recordings. It plays DSF, DFF, SACD images, FLAC and more, and leaves your files where they are.'
          : 'Add a music folder on the computer that runs Onebit, and it appears here.'}
      </p>
      <div className="cluster">
        {isLocal() && (
          <Button kind="primary" icon={FolderPlus} onPress={addFolder}>
            Add a music folder
          </Button>
        )}
        {isLocal() && (
          <Button icon={Play} onPress={playDemo}>
            Play the demo album
          </Button>
        )}
      </div>
      <div className="cluster">
        {isLocal() && (
          <>
            <a className="button quiet" href={href('outputs')}>
              Set up a DAC
            </a>
            <Button kind="quiet" onPress={openMusic}>
              Open a file
            </Button>
          </>
        )}
        {problems > 0 && (
          <a className="button quiet" href={href('problems')}>
            See what could not be read
          </a>
        )}
      </div>
    </div>
  );
}
