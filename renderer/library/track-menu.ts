/** What can be done with any selection of tracks. */
import {
  Disc3,
  Feather,
  FileOutput,
  FolderOpen,
  Heart,
  HeartOff,
  ListEnd,
  ListPlus,
  ListStart,
  Play,
  Plus,
  Star,
  Tag,
  Users,
} from 'lucide-react';
import type { Album, Playlist, Track, TrackSelection } from '../../core/library/types.ts';
import { api } from '../connection/api.ts';
import { askName } from '../controls/ask.tsx';
import type { MenuGroups } from '../controls/menu.tsx';
import { exportTracks } from '../editing/export-dialog.tsx';
import { editTags } from '../editing/tag-dialog.tsx';
import { playNow } from '../player/commands.ts';
import { inform } from '../state/notices.ts';
import { go } from '../state/router.ts';
import { isLocal } from '../state/server.ts';
import { counted } from '../words.ts';
import { performersOf } from './credits.tsx';
import { joinCommand, splitCommand } from './regroup.ts';
import { withUndo } from './undo.ts';

export async function createPlaylist(selection?: TrackSelection): Promise<void> {
  const name = await askName({ title: 'New playlist', action: 'Create' });
  if (!name) return;
  const { id, trackCount } = await api.playlists.create({ name, selection });
  if (selection) inform(`Added ${counted(trackCount, 'track')} to “${name}”.`);
  else go('playlist', id);
}

export async function addToPlaylist({ id, name }: Playlist, selection: TrackSelection): Promise<void> {
  inform(`Added ${counted(await api.playlists.add({ id, selection }), 'track')} to “${name}”.`);
}

export async function enqueue(selection: TrackSelection, when: 'next' | 'last'): Promise<void> {
  await api.player.play({ selection, when });
  inform(when === 'next' ? 'It will play next.' : 'Added to the queue.');
}

/** The stars in a row show what a press did. A change to many tracks hides what it replaced, and so has Undo. */
export function rateTracks(selection: TrackSelection, rating: number): Promise<unknown> {
  const change = api.library.rate({ selection, rating });
  if (selection.kind === 'tracks' && selection.ids.length === 1 && rating > 0) return change;
  return withUndo(rating > 0 ? `Gave them ${counted(rating, 'star')}.` : 'Removed the rating.', change);
}

export function favourTracks(selection: TrackSelection, favourite: boolean): Promise<unknown> {
  const change = api.library.favourTracks({ selection, favourite });
  return favourite ? change : withUndo('Removed from the favourites.', change);
}

export function favourAlbums(ids: number[], favourite: boolean): Promise<unknown> {
  const change = api.library.favourAlbums({ ids, favourite });
  return favourite ? change : withUndo('Removed from the favourites.', change);
}

type Commands = MenuGroups[number];

export async function keepingCommands(selection: TrackSelection): Promise<Commands> {
  const playlists = (await api.playlists.list()).filter(({ rules }) => !rules);
  const rate = (rating: number, label: string): Commands[number] => ({
    label,
    run: () => rateTracks(selection, rating),
  });
  return [
    {
      label: 'Add to playlist',
      icon: ListPlus,
      submenu: [
        [{ label: 'New playlist…', icon: Plus, run: () => createPlaylist(selection) }],
        playlists.map((playlist) => ({ label: playlist.name, run: () => addToPlaylist(playlist, selection) })),
      ],
    },
    {
      label: 'Rate',
      icon: Star,
      submenu: [[5, 4, 3, 2, 1].map((stars) => rate(stars, counted(stars, 'star'))), [rate(0, 'No rating')]],
    },
  ];
}

interface Extras {
  /** These go beside the playlist and rating commands. */
  marks?: Commands;
  links?: Commands;
  /** For the tag editor to show. */
  coverId?: string | null;
  /** What a job calls it. */
  name?: string;
}

export async function selectionMenu(
  selection: TrackSelection,
  { marks = [], links = [], coverId, name }: Extras = {},
): Promise<MenuGroups> {
  return [
    [
      { label: 'Play now', icon: Play, run: () => playNow(selection) },
      { label: 'Play next', icon: ListStart, run: () => enqueue(selection, 'next') },
      { label: 'Add to the queue', icon: ListEnd, run: () => enqueue(selection, 'last') },
    ],
    [...(await keepingCommands(selection)), ...marks],
    links,
    [
      isLocal() && { label: 'Edit tags…', icon: Tag, run: () => editTags(selection, coverId) },
      isLocal() && { label: 'Export…', icon: FileOutput, run: () => exportTracks(selection, name) },
    ],
  ];
}

function favouriteCommand(already: boolean, set: (favourite: boolean) => Promise<unknown>): Commands[number] {
  const label = already ? 'Remove from favourites' : 'Add to favourites';
  return { label, icon: already ? HeartOff : Heart, run: () => set(!already) };
}

export function revealCommand(path: string): Commands[number] {
  const bridge = window.onebit;
  return bridge && { label: 'Show in folder', icon: FolderOpen, run: () => bridge.showInFolder(path) };
}

/** `first` stands for the selection, and is all of it where `alone`. */
export function trackMenu(selection: TrackSelection, first: Track, alone: boolean): Promise<MenuGroups> {
  const links = [
    { label: 'Go to the album', icon: Disc3, run: () => go('album', first.albumId) },
    ...first.artists.map((name) => ({ label: `Go to ${name}`, icon: Users, run: () => go('artist', name) })),
    ...performersOf(first.credits)
      .filter((name) => !first.artists.includes(name))
      .slice(0, 4)
      .map((name) => ({ label: `Go to ${name}`, icon: Users, run: () => go('person', name) })),
    ...first.composers.map((name) => ({ label: `Works by ${name}`, icon: Feather, run: () => go('composer', name) })),
    revealCommand(first.ref.path),
  ];
  const mark = favouriteCommand(first.favourite, (favourite) => favourTracks(selection, favourite));
  return selectionMenu(selection, {
    marks: [mark],
    links: alone ? links : [selection.kind === 'tracks' && splitCommand('Make an album of these', selection)],
    coverId: first.coverId,
    name: alone ? first.title : undefined,
  });
}

export function albumsMenu(albums: Album[]): Promise<MenuGroups> {
  const ids = albums.map(({ id }) => id);
  const already = albums.every(({ favourite }) => favourite);
  const mark = favouriteCommand(already, (favourite) => favourAlbums(ids, favourite));
  return selectionMenu(
    { kind: 'albums', ids },
    {
      marks: [mark],
      links: [joinCommand(ids)],
      coverId: albums[0].coverId,
      name: albums.length > 1 ? counted(albums.length, 'album') : albums[0].title,
    },
  );
}
