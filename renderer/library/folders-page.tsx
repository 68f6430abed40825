import { Folder, FolderPlus } from 'lucide-react';
import { Fragment, type ReactNode } from 'react';
import { queries } from '../connection/queries.ts';
import { useAnswer } from '../connection/use-query.ts';
import { Button } from '../controls/button.tsx';
import { Cover } from '../controls/cover.tsx';
import { Pending } from '../controls/feedback.tsx';
import { CardGrid } from '../lists/card-grid.tsx';
import { rowsOf } from '../lists/rows.ts';
import { PageHead } from '../shell/page.tsx';
import { href } from '../state/router.ts';
import { isLocal } from '../state/server.ts';
import { counted, dotted } from '../words.ts';
import { addFolder } from './add-music.ts';
import { PlayButtons } from './parts.tsx';
import { QueryTracks } from './track-list.tsx';
import { revealCommand, selectionMenu } from './track-menu.ts';

function Trail({ parents }: { parents: { id: number; name: string }[] }): ReactNode {
  return (
    <nav aria-label="Parent folders">
      in <a href={href('folders')}>Folders</a>
      {parents.map(({ id, name }) => (
        <Fragment key={id}>
          {' / '}
          <a href={href('folders', id)}>{name}</a>
        </Fragment>
      ))}
    </nav>
  );
}

export function FoldersPage({ id }: { id: number | undefined }): ReactNode {
  const { data, error } = useAnswer(queries.library.folder, { id });
  if (!data) return <Pending error={error} />;
  const { trail, folders, trackCount } = data;
  return (
    <>
      <PageHead
        title={trail.at(-1)?.name ?? 'Folders'}
        detail={id !== undefined && <Trail parents={trail.slice(0, -1)} />}
      >
        {id !== undefined && <PlayButtons selection={{ kind: 'folder', id }} quiet />}
        {id === undefined && isLocal() && (
          <Button icon={FolderPlus} onPress={addFolder}>
            Add a music folder
          </Button>
        )}
      </PageHead>
      {folders.length > 0 && (
        <CardGrid
          label="Folders"
          rows={rowsOf(folders)}
          lineCount={1}
          card={(folder) => ({
            href: href('folders', folder.id),
            art: <Cover id={folder.coverId} size={256} icon={Folder} />,
            title: folder.name,
            lines: [dotted(counted(folder.trackCount, 'track'), !folder.available && 'Offline')],
            tracks: { kind: 'folder', id: folder.id },
            dimmed: !folder.available,
          })}
          menu={([folder]) =>
            selectionMenu(
              { kind: 'folder', id: folder.id },
              { links: [revealCommand(folder.path)], coverId: folder.coverId },
            )
          }
        />
      )}
      {trackCount > 0 && <QueryTracks query={{ filter: { folderId: id }, sort: 'path' }} />}
    </>
  );
}
