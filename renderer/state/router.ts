import { create } from 'zustand';

export type Screen =
  | 'home'
  | 'albums'
  | 'album'
  | 'booklet'
  | 'people'
  | 'person'
  | 'labels'
  | 'label'
  | 'import'
  | 'artists'
  | 'artist'
  | 'composers'
  | 'composer'
  | 'work'
  | 'tracks'
  | 'genres'
  | 'genre'
  | 'folders'
  | 'favourites'
  | 'history'
  | 'playlists'
  | 'playlist'
  | 'search'
  | 'problems'
  | 'now-playing'
  | 'outputs'
  | 'settings';

type Argument = string | number;

interface Place {
  screen: Screen;
  args: string[];
  /** Its position in the window's history, and the highest position that there is. */
  index: number;
  lastIndex: number;
}

export const usePlace = create<Place>(() => ({ screen: 'home', args: [], index: -1, lastIndex: -1 }));

/** How far each entry of the history was scrolled. */
export const scrollPositions = new Map<number, number>();

export function href(screen: Screen, ...args: Argument[]): string {
  return ['#', screen, ...args.map((arg) => encodeURIComponent(String(arg).toWellFormed()))].join('/');
}

export function go(screen: Screen, ...args: Argument[]): void {
  if (location.hash === href(screen, ...args)) return;
  history.pushState(null, '', href(screen, ...args));
  readLocation();
}

/** Goes somewhere without adding to the history. */
export function replace(screen: Screen, ...args: Argument[]): void {
  history.replaceState(history.state, '', href(screen, ...args));
  readLocation();
}

/** Returns to the screen before, or to the home page where there is none. */
export function leave(): void {
  if (usePlace.getState().index > 0) history.back();
  else go('home');
}

function decoded(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

function readLocation(): void {
  const before = usePlace.getState();
  const [, screen, ...args] = location.hash.split('/').map(decoded);
  const known = (history.state as { index: number } | null)?.index;
  const index = known ?? before.index + 1;
  if (known === undefined) {
    scrollPositions.delete(index);
    // Leaving out the query also takes the token out of the address bar.
    history.replaceState({ index }, '', location.pathname + location.hash);
  }
  const lastIndex = known === undefined ? index : Math.max(index, before.lastIndex);
  usePlace.setState({ screen: (screen || 'home') as Screen, args, index, lastIndex });
}

export function followHistory(): void {
  history.scrollRestoration = 'manual';
  addEventListener('popstate', readLocation);
  readLocation();
}
