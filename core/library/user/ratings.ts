import { selectedIds } from '../browse/selection.ts';
import { Catalogue } from '../catalogue/catalogue.ts';
import { LIST, type Store } from '../store/store.ts';
import type { TrackSelection } from '../types.ts';

function mark(store: Store, selection: TrackSelection, column: 'rating' | 'favourite', value: number): void {
  store.write(() =>
    store.run(
      `UPDATE tracks SET ${column} = ? WHERE id IN ${LIST}`,
      value,
      JSON.stringify(selectedIds(store, selection)),
    ),
  );
}

export function rateTracks(store: Store, selection: TrackSelection, rating: number): void {
  mark(store, selection, 'rating', rating);
}

export function favourTracks(store: Store, selection: TrackSelection, favourite: boolean): void {
  mark(store, selection, 'favourite', Number(favourite));
}

/** The mark is kept on the album's tracks, so it follows them through any move, retagging or restore. */
export function favourAlbums(store: Store, albumIds: number[], favourite: boolean): void {
  Catalogue.change(store, (catalogue) => {
    const folderIds = store.column(
      `UPDATE tracks SET albumFavourite = ? WHERE partId IN (SELECT id FROM parts WHERE albumId IN ${LIST}) RETURNING folderId`,
      Number(favourite),
      JSON.stringify(albumIds),
    );
    for (const id of folderIds) catalogue.touchFolder(id);
  });
}
