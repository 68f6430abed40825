import { basename } from 'node:path';
import { OnebitError } from '../../errors.ts';
import { musicFolderPaths } from '../catalogue/music-folders.ts';
import type { Store } from '../store/store.ts';
import { IN_SUBTREE, subtree } from '../store/subtree.ts';
import type { Folder, FolderDetail, MusicFolder } from '../types.ts';

interface FolderRow {
  id: number;
  path: string;
  parent: string;
  coverId: string | null;
}

interface Contents {
  trackCount: number;
  onlineCount: number;
  coverId: string | null;
}

function contentsOf(store: Store, path: string): Contents {
  return store.get<Contents>(
    `SELECT total(trackCount) AS trackCount, total(onlineCount) AS onlineCount, min(p.coverId) AS coverId
     FROM folders f CROSS JOIN parts p ON p.folderId = f.id WHERE ${IN_SUBTREE}`,
    subtree(path),
  )!;
}

/** One that is there but has lost all its music, like an empty mount point, is not available. */
export function listMusicFolders(store: Store): MusicFolder[] {
  return musicFolderPaths(store).map((path) => {
    const { trackCount, onlineCount } = contentsOf(store, path);
    const online = store.value('SELECT online FROM folders WHERE path = ?', path);
    return { path, trackCount, available: trackCount > 0 ? onlineCount > 0 : online !== 0 };
  });
}

export function requireFolder(store: Store, id: number): FolderRow {
  const folder = store.get<FolderRow>('SELECT * FROM folders WHERE id = ?', id);
  if (!folder) throw new OnebitError('missing', 'That folder is no longer in the library');
  return folder;
}

function withMusic(store: Store, rows: FolderRow[]): Folder[] {
  return rows
    .map(({ id, path, coverId }) => {
      const contents = contentsOf(store, path);
      const { trackCount, onlineCount } = contents;
      return {
        id,
        name: basename(path) || path,
        path,
        trackCount,
        available: onlineCount > 0,
        coverId: coverId ?? contents.coverId,
      };
    })
    .filter((folder) => folder.trackCount > 0);
}

function trailTo(store: Store, folder: FolderRow): FolderDetail['trail'] {
  const above = store.get<FolderRow>('SELECT * FROM folders WHERE path = ? AND id != ?', folder.parent, folder.id);
  return [...(above ? trailTo(store, above) : []), { id: folder.id, name: basename(folder.path) || folder.path }];
}

export function folderDetail(store: Store, id: number | undefined): FolderDetail {
  return store.read(() => {
    if (id === undefined) {
      const top = store.all<FolderRow>('SELECT * FROM folders WHERE path IN musicFolders ORDER BY sort');
      return { trail: [], folders: withMusic(store, top), trackCount: 0 };
    }
    const folder = requireFolder(store, id);
    const below = store.all<FolderRow>(
      'SELECT * FROM folders WHERE parent = ? AND id != ? ORDER BY sort',
      folder.path,
      id,
    );
    return {
      trail: trailTo(store, folder),
      folders: withMusic(store, below),
      trackCount: store.value('SELECT total(trackCount) FROM parts WHERE folderId = ?', id),
    };
  });
}
