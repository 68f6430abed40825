import { CircleCheck, RefreshCw } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { api } from '../connection/api.ts';
import { queries } from '../connection/queries.ts';
import { useAnswer } from '../connection/use-query.ts';
import { confirm } from '../controls/ask.tsx';
import { Button } from '../controls/button.tsx';
import { Setting } from '../controls/fields.tsx';
import { PageHead, Section } from '../shell/page.tsx';
import { offerUndo } from '../state/notices.ts';
import { isLocal, useServer } from '../state/server.ts';
import { counted, fileName } from '../words.ts';
import { QueryTracks } from './track-list.tsx';
import { BrowseFirst } from './track-pages.tsx';

const PAGE_SIZE = 50;

function FileProblems({ total }: { total: number }): ReactNode {
  const [wanted, setOffset] = useState(0);
  const offset = wanted < total ? wanted : 0;
  const { data } = useAnswer(
    queries.library.problems,
    { offset, limit: PAGE_SIZE },
    {
      keepPrevious: true,
    },
  );
  const pager = total > PAGE_SIZE && (
    <>
      <span className="note">
        {offset + 1} to {Math.min(total, offset + PAGE_SIZE)} of {total}
      </span>
      <Button disabled={offset === 0} onPress={() => setOffset(offset - PAGE_SIZE)}>
        Previous
      </Button>
      <Button disabled={offset + PAGE_SIZE >= total} onPress={() => setOffset(offset + PAGE_SIZE)}>
        Next
      </Button>
    </>
  );
  return (
    <Section title="Files" actions={pager}>
      <div className="panel">
        {data?.items.map(({ path, severity, message }) => (
          <Setting
            key={path + message}
            title={message.replace(`${path}: `, `${fileName(path)}: `)}
            hint={path.slice(0, -fileName(path).length)}
          >
            <span className="badge">{severity === 'error' ? 'Left out' : 'Still plays'}</span>
            {window.onebit && <Button onPress={() => window.onebit?.showInFolder(path)}>Show in folder</Button>}
          </Setting>
        ))}
      </div>
    </Section>
  );
}

async function forgetOffline(count: number): Promise<void> {
  const text = 'They leave the library and its playlists. If their drive is only unplugged, keep them.';
  if (!(await confirm({ title: `Forget ${counted(count, 'offline track')}?`, text, action: 'Forget them' }))) return;
  const forgotten = await api.library.forgetUnavailable();
  if (forgotten === 0) return;
  const [{ id: undoId }] = await api.library.undoable();
  offerUndo(`Forgot ${counted(forgotten, 'track')}.`, () => api.library.undo({ undoId }));
}

export function ProblemsPage(): ReactNode {
  const { problems, unavailable } = useServer((server) => server.library.counts);
  return (
    <div className="measure">
      <PageHead title="Problems">
        <Button icon={RefreshCw} onPress={() => api.library.scan()}>
          Scan again
        </Button>
      </PageHead>
      {problems + unavailable === 0 && (
        <BrowseFirst icon={CircleCheck} title="All is well" text="Every file in your folders could be read." />
      )}
      {problems > 0 && <FileProblems total={problems} />}
      {unavailable > 0 && (
        <Section
          title="Offline tracks"
          actions={isLocal() && <Button onPress={() => forgetOffline(unavailable)}>Forget them…</Button>}
        >
          <div className="stack">
            <p className="prose">
              Their files cannot be found. They keep their ratings and playlists, and come back with their drive.
            </p>
            <QueryTracks query={{ filter: { available: false }, sort: 'path' }} />
          </div>
        </Section>
      )}
    </div>
  );
}
