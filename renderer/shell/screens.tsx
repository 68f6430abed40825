import { Component, useEffect, type ReactNode } from 'react';
import { BookletPage } from '../booklet/booklet-page.tsx';
import { Pending } from '../controls/feedback.tsx';
import { AlbumPage } from '../library/album-page.tsx';
import { AlbumsPage, GenrePage, LabelPage } from '../library/albums-page.tsx';
import { FoldersPage } from '../library/folders-page.tsx';
import { HomePage } from '../library/home-page.tsx';
import { NamesPage } from '../library/names-page.tsx';
import { PersonPage } from '../library/person-page.tsx';
import { PlaylistPage, PlaylistsPage } from '../library/playlist-pages.tsx';
import { ProblemsPage } from '../library/problems-page.tsx';
import { SearchPage } from '../library/search-page.tsx';
import { FavouritesPage, HistoryPage, TracksPage } from '../library/track-pages.tsx';
import { Welcome } from '../library/welcome.tsx';
import { WorkPage } from '../library/work-page.tsx';
import { Scroller } from '../lists/scroller.tsx';
import { OutputsPage } from '../outputs/outputs-page.tsx';
import { NowPlayingPage } from '../player/now-playing-page.tsx';
import { ImportPage } from '../settings/import-page.tsx';
import { SettingsPage } from '../settings/settings-page.tsx';
import { messageOf } from '../state/notices.ts';
import { usePlace, type Screen } from '../state/router.ts';
import { useServer } from '../state/server.ts';
import { usePanels } from '../state/view.ts';
import { focusContent } from './focus.ts';

const SCREENS: Record<Screen, (...args: string[]) => ReactNode> = {
  home: () => <HomePage />,
  albums: () => <AlbumsPage />,
  album: (id) => <AlbumPage id={Number(id)} />,
  booklet: (albumId, versionId, which, work) => (
    <BookletPage albumId={Number(albumId)} versionId={Number(versionId)} which={which} work={work} />
  ),
  people: () => <NamesPage kind="person" />,
  person: (name = '') => <PersonPage name={name} />,
  labels: () => <NamesPage kind="label" />,
  label: (name = '') => <LabelPage name={name} />,
  import: () => <ImportPage />,
  artists: () => <NamesPage kind="artist" />,
  artist: (name = '') => <PersonPage name={name} />,
  composers: () => <NamesPage kind="composer" />,
  composer: (name = '') => <PersonPage name={name} />,
  work: (composer = '', title = '', person) => <WorkPage composer={composer} title={title} person={person} />,
  tracks: () => <TracksPage />,
  genres: () => <NamesPage kind="genre" />,
  genre: (name = '') => <GenrePage name={name} />,
  folders: (id) => <FoldersPage id={id ? Number(id) : undefined} />,
  favourites: () => <FavouritesPage />,
  history: () => <HistoryPage />,
  playlists: () => <PlaylistsPage />,
  playlist: (id) => <PlaylistPage id={Number(id)} />,
  search: (words = '') => <SearchPage words={words} />,
  problems: () => <ProblemsPage />,
  'now-playing': () => <NowPlayingPage />,
  outputs: (id, tab) => <OutputsPage id={id} tab={tab} />,
  settings: () => <SettingsPage />,
};

const NEED_MUSIC: Screen[] = [
  'home',
  'albums',
  'artists',
  'composers',
  'people',
  'labels',
  'tracks',
  'genres',
  'folders',
];

/** Keeps a fault in one screen from taking the player's controls with it. */
class Contained extends Component<{ children: ReactNode }, { error?: string }> {
  override state: { error?: string } = {};

  static getDerivedStateFromError(error: unknown): { error: string } {
    return { error: messageOf(error) };
  }

  override render(): ReactNode {
    return this.state.error ? <Pending error={this.state.error} /> : this.props.children;
  }
}

export function Screens(): ReactNode {
  const { screen, args, index } = usePlace();
  const noMusic = useServer((server) => server.library.counts.tracks === 0);

  useEffect(() => {
    // The link that led here has gone with its screen. The keyboard should go on from the new one.
    if (index > 0 && document.activeElement === document.body) focusContent();
    // On a phone the queue would hide the new screen.
    if (matchMedia('(width < 760px)').matches) usePanels.setState({ queue: false });
  }, [index, screen]);

  let content: ReactNode = <Pending error="There is no such page." />;
  if (noMusic && NEED_MUSIC.includes(screen)) content = <Welcome />;
  else if (Object.hasOwn(SCREENS, screen)) content = SCREENS[screen](...args);
  return (
    <main>
      <Scroller key={`${index} ${screen}`} className="page" historyIndex={index}>
        <Contained>{content}</Contained>
      </Scroller>
    </main>
  );
}
