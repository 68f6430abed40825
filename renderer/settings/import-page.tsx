import { FileUp } from 'lucide-react';
import type { ReactNode } from 'react';
import { create } from 'zustand';
import { api } from '../connection/api.ts';
import { Button } from '../controls/button.tsx';
import { Figure, Pending, Progress } from '../controls/feedback.tsx';
import { Setting } from '../controls/fields.tsx';
import { download } from '../controls/files.ts';
import { pickPath } from '../controls/path-picker.tsx';
import { PageHead, Section } from '../shell/page.tsx';
import { messageOf, offerUndo } from '../state/notices.ts';
import { usePlace } from '../state/router.ts';
import { isLocal } from '../state/server.ts';
import { counted, dotted, fileName } from '../words.ts';
import './settings.css';

type Report = Awaited<ReturnType<typeof api.library.import>>;

const MOST_LISTED = 200;

/** It outlives the screen, so the listener may go on browsing while a large file is read. */
const useImport = create<{ path?: string; report?: Report; error?: string }>(() => ({}));

async function importLibrary(): Promise<void> {
  const path = await pickPath({ title: 'Choose the library file', action: 'Import', kinds: ['library'] });
  if (!path) return;
  useImport.setState({ path }, true);
  try {
    const report = await api.library.import({ path });
    useImport.setState({ report });
    const { undoId } = report;
    if (undoId === null) return;
    offerUndo(`Imported ${fileName(path)}.`, async () => {
      await api.library.undo({ undoId });
      useImport.setState({}, true);
    });
  } catch (error) {
    useImport.setState({ error: messageOf(error) });
    if (usePlace.getState().screen !== 'import') throw error;
  }
}

function Unmatched({ tracks }: { tracks: Report['unmatched'] }): ReactNode {
  const asText = (): string =>
    tracks.map(({ title, artist, location }) => `${[title, artist, location].join('\t')}\n`).join('');
  return (
    <Section
      title={`${counted(tracks.length, 'track')} not found`}
      actions={
        <Button kind="quiet" onPress={() => download('not-found.txt', asText())}>
          Save the list
        </Button>
      }
    >
      <div className="stack">
        <p className="prose">Add the folders that hold them, and import the file again. Nothing is counted twice.</p>
        <div className="panel">
          {tracks.slice(0, MOST_LISTED).map(({ title, artist, location }, index) => (
            <Setting
              key={index}
              title={dotted(title, artist) || 'Untitled'}
              hint={location || 'It has no file: it was streamed, or kept in the cloud.'}
            />
          ))}
          {tracks.length > MOST_LISTED && (
            <Setting
              title={`And ${(tracks.length - MOST_LISTED).toLocaleString('en')} more`}
              hint="The saved list has them all."
            />
          )}
        </div>
      </div>
    </Section>
  );
}

export function ImportPage(): ReactNode {
  const { path, report, error } = useImport();
  const working = path !== undefined && !report && !error;
  if (!isLocal()) return <Pending error="This can only be done on the computer that runs Onebit." />;
  return (
    <div className="narrow">
      <PageHead title="Import from another player" />
      <Section title="iTunes and Apple Music">
        <div className="panel padded stack">
          <ol className="steps prose">
            <li>Add your music folders to Onebit. They may have moved since.</li>
            <li>In iTunes or Music, choose File, Library, Export Library.</li>
            <li>
              Choose that file here. Its ratings, play counts, dates and playlists are taken. Ratings that you gave in
              Onebit stay.
            </li>
          </ol>
          <div className="cluster">
            <Button kind="primary" icon={FileUp} disabled={working} onPress={importLibrary}>
              Choose the file…
            </Button>
          </div>
          {working && <Progress label="Import" />}
          {error && (
            <p className="callout bad" role="alert">
              {error}
            </p>
          )}
        </div>
      </Section>
      {report && (
        <Section title={report.undoId === null ? 'There was nothing new' : `Taken from ${fileName(path!)}`}>
          <dl className="panel padded figures" aria-live="polite">
            {Object.entries({
              'Tracks found': report.matched,
              Ratings: report.ratings,
              'Play counts': report.plays,
              Playlists: report.playlists,
            }).map(([label, count]) => (
              <Figure key={label} label={label}>
                {count.toLocaleString('en')}
              </Figure>
            ))}
          </dl>
        </Section>
      )}
      {!!report?.unmatched.length && <Unmatched tracks={report.unmatched} />}
      <Section title="Other players">
        <p className="prose">
          Ratings that foobar2000, MusicBee, MediaMonkey, JRiver or Windows wrote into your files are read by
          themselves. Their playlists come in under Playlists, Import.
        </p>
      </Section>
    </div>
  );
}
