import { FolderPlus, Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { api } from '../connection/api.ts';
import { queries } from '../connection/queries.ts';
import { useAnswer } from '../connection/use-query.ts';
import { confirm } from '../controls/ask.tsx';
import { Button } from '../controls/button.tsx';
import { Setting } from '../controls/fields.tsx';
import { pickPath } from '../controls/path-picker.tsx';
import { undoEdit } from '../editing/tag-dialog.tsx';
import { addFolder, openMusic } from '../library/add-music.ts';
import { withUndo } from '../library/undo.ts';
import { Section } from '../shell/page.tsx';
import { inform, offerUndo } from '../state/notices.ts';
import { href } from '../state/router.ts';
import { isLocal, useServer } from '../state/server.ts';
import { counted, dotted, duration, moment } from '../words.ts';

const EDITS_SHOWN = 5;

async function removeFolder(path: string): Promise<void> {
  const text = `The music in ${path} leaves the library. The files stay where they are.`;
  if (await confirm({ title: 'Remove this folder?', text, action: 'Remove' }))
    await withUndo(`Removed ${path} from the library.`, api.library.removeFolder({ path }));
}

export function FolderSettings(): ReactNode {
  const { data: folders = [] } = useAnswer(queries.library.musicFolders, undefined);
  const { albums, tracks, seconds, problems } = useServer((server) => server.library.counts);
  const scanning = useServer((server) => server.library.scan !== null);
  const actions = isLocal() && (
    <>
      <Button kind="quiet" onPress={openMusic}>
        Open a file
      </Button>
      <Button icon={FolderPlus} onPress={addFolder}>
        Add a music folder
      </Button>
    </>
  );
  return (
    <Section title="Music folders" actions={actions}>
      <div className="panel">
        {folders.map(({ path, available, trackCount }) => (
          <Setting key={path} title={path} hint={dotted(counted(trackCount, 'track'), !available && 'Offline')}>
            {isLocal() && (
              <Button kind="quiet" aria-label={`Remove ${path}`} onPress={() => removeFolder(path)}>
                Remove
              </Button>
            )}
          </Setting>
        ))}
        {folders.length === 0 ? (
          <Setting title="No folders yet" hint="Onebit watches the folders that you add, and never moves your files." />
        ) : (
          <Setting
            title={dotted(counted(albums, 'album'), counted(tracks, 'track'), duration(seconds))}
            hint="Changes are noticed by themselves, except on some network drives."
          >
            {problems > 0 && (
              <a className="button quiet" href={href('problems')}>
                {counted(problems, 'problem')}
              </a>
            )}
            <Button kind="quiet" disabled={scanning} onPress={() => api.library.scan({ reread: true })}>
              Read every file again
            </Button>
            <Button disabled={scanning} onPress={() => api.library.scan()}>
              Scan now
            </Button>
          </Setting>
        )}
      </div>
    </Section>
  );
}

async function backUp(): Promise<void> {
  const fileName = `Onebit backup ${new Date().toISOString().slice(0, 10)}.json`;
  const path = await pickPath({ title: 'Save a backup', action: 'Save', kinds: ['backup'], fileName });
  if (!path) return;
  await api.library.backup({ path });
  inform(`Saved ${path}`);
}

async function restore(): Promise<void> {
  const path = await pickPath({ title: 'Restore a backup', action: 'Restore', kinds: ['backup'] });
  if (!path) return;
  const { tracks, playlists, waiting, undoId } = await api.library.restore({ path });
  const later = waiting > 0 ? ` ${counted(waiting, 'track')} will follow when a scan finds the files.` : '';
  const message = `Restored ${counted(playlists, 'playlist')} and the data of ${counted(tracks, 'track')}.${later}`;
  if (undoId === null) inform(message);
  else offerUndo(message, () => api.library.undo({ undoId }));
}

export function DataSettings(): ReactNode {
  return (
    <Section title="Your data">
      <div className="panel">
        <Setting title="Backup" hint="Playlists, ratings, favourites and history, in one file.">
          <Button onPress={backUp}>Back up…</Button>
          <Button onPress={restore}>Restore…</Button>
        </Setting>
        <Setting title="From another player" hint="Ratings, play counts and playlists from iTunes or Apple Music.">
          <a className="button" href={href('import')}>
            Import…
          </a>
        </Setting>
      </div>
    </Section>
  );
}

export function LatestChanges(): ReactNode {
  const { data: edits = [] } = useAnswer(queries.tags.edits, undefined);
  const { data: changes = [] } = useAnswer(queries.library.undoable, undefined);
  if (edits.length + changes.length === 0) return null;
  return (
    <Section title="Latest changes">
      <div className="panel">
        {changes.slice(0, EDITS_SHOWN).map(({ id, description, madeAt }) => (
          <Setting key={id} title={description} hint={moment(madeAt)}>
            <Button icon={Undo2} onPress={() => api.library.undo({ undoId: id })}>
              Undo
            </Button>
          </Setting>
        ))}
        {edits.slice(0, EDITS_SHOWN).map(({ id, description, editedAt }) => (
          <Setting key={id} title={description} hint={`Tags edited ${moment(editedAt)}`}>
            <Button icon={Undo2} onPress={() => undoEdit(id)}>
              Undo
            </Button>
          </Setting>
        ))}
      </div>
    </Section>
  );
}
