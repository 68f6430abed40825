import type { Album, Name, Page, Person, Track, Work } from '../browse/types.ts';
import type { Playlist } from '../user/types.ts';

export interface SearchResults {
  artists: Name[];
  composers: Name[];
  people: Person[];
  albums: Page<Album>;
  works: Work[];
  tracks: Page<Track>;
  playlists: Playlist[];
  /** The words that were looked for, where those typed found nothing. */
  corrected?: string;
  /** The likeliest of all the results. */
  best?: { kind: 'person' | 'album' | 'work' | 'track'; index: number };
}
