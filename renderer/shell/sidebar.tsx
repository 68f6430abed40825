import {
  Disc3,
  Feather,
  Folder,
  Heart,
  History,
  House,
  ListMusic,
  MicVocal,
  Music2,
  Settings,
  Shapes,
  Sparkles,
  Speaker,
  Stamp,
  TriangleAlert,
  Users,
  type LucideIcon,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { Dialog, Modal, ModalOverlay } from 'react-aria-components';
import type { Playlist } from '../../core/library/types.ts';
import { withMenu } from '../controls/menu.tsx';
import { playlistMenu, usePlaylists } from '../library/playlist-actions.ts';
import { addToPlaylist, createPlaylist } from '../library/track-menu.ts';
import { useTrackDrop } from '../lists/drag.ts';
import { href, usePlace, type Screen } from '../state/router.ts';
import { useServer } from '../state/server.ts';
import { usePanels } from '../state/view.ts';
import { Mark } from './mark.tsx';
import './sidebar.css';

const PARENTS: Partial<Record<Screen, Screen>> = {
  album: 'albums',
  booklet: 'albums',
  person: 'people',
  label: 'labels',
  import: 'settings',

  artist: 'artists',
  composer: 'composers',
  work: 'composers',
  genre: 'genres',
};

const closeDrawer = (): void => usePanels.setState({ drawer: false });

interface EntryProps {
  screen: Screen;
  icon: LucideIcon;
  label: string;
  count?: number;
  onDrop?: Parameters<typeof useTrackDrop>[0];
}

function Entry({ screen, icon: Icon, label, count, onDrop }: EntryProps): ReactNode {
  const current = usePlace((place) => (PARENTS[place.screen] ?? place.screen) === screen);
  return (
    <a
      href={href(screen)}
      aria-current={current && 'page'}
      draggable={false}
      onClick={closeDrawer}
      {...useTrackDrop(onDrop)}
    >
      <Icon aria-hidden />
      <span className="clipped">{label}</span>
      {count !== undefined && <span className="note">{count.toLocaleString('en')}</span>}
    </a>
  );
}

function PlaylistEntry({ playlist }: { playlist: Playlist }): ReactNode {
  const current = usePlace(({ screen, args }) => screen === 'playlist' && Number(args[0]) === playlist.id);
  const drop = useTrackDrop(playlist.rules ? undefined : (selection) => addToPlaylist(playlist, selection));
  return (
    <a
      className="nested"
      href={href('playlist', playlist.id)}
      aria-current={current && 'page'}
      draggable={false}
      onClick={closeDrawer}
      {...withMenu(() => playlistMenu(playlist))}
      {...drop}
    >
      <span className="clipped">{playlist.name}</span>
      {playlist.rules && <Sparkles role="img" aria-label="Smart playlist" />}
    </a>
  );
}

export function Sidebar(): ReactNode {
  const problems = useServer(({ library }) => library.counts.problems + library.counts.unavailable);
  const playlists = usePlaylists().data;
  return (
    <nav className="sidebar" aria-label="Main">
      <div className="wordmark">
        <Mark />
        Onebit
      </div>
      <div className="sidebar-list">
        <Entry screen="home" icon={House} label="Home" />
        <Entry screen="albums" icon={Disc3} label="Albums" />
        <Entry screen="artists" icon={MicVocal} label="Artists" />
        <Entry screen="composers" icon={Feather} label="Composers" />
        <Entry screen="people" icon={Users} label="People" />
        <Entry screen="tracks" icon={Music2} label="Tracks" />
        <Entry screen="genres" icon={Shapes} label="Genres" />
        <Entry screen="labels" icon={Stamp} label="Labels" />
        <Entry screen="folders" icon={Folder} label="Folders" />
        <hr />
        <Entry screen="favourites" icon={Heart} label="Favourites" />
        <Entry screen="history" icon={History} label="History" />
        <Entry screen="playlists" icon={ListMusic} label="Playlists" onDrop={createPlaylist} />
        {playlists?.map((playlist) => (
          <PlaylistEntry key={playlist.id} playlist={playlist} />
        ))}
      </div>
      <div className="sidebar-foot">
        {problems > 0 && <Entry screen="problems" icon={TriangleAlert} label="Problems" count={problems} />}
        <Entry screen="outputs" icon={Speaker} label="Outputs" />
        <Entry screen="settings" icon={Settings} label="Settings" />
      </div>
    </nav>
  );
}

/** The sidebar on a phone. */
export function Drawer(): ReactNode {
  const open = usePanels((panels) => panels.drawer);
  return (
    <ModalOverlay className="scrim" isOpen={open} onOpenChange={closeDrawer} isDismissable>
      <Modal className="drawer">
        <Dialog aria-label="Menu">
          <Sidebar />
        </Dialog>
      </Modal>
    </ModalOverlay>
  );
}
