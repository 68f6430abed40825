/** What the library is asked and answers with, gathered from the folder of each job. Times are milliseconds since 1970. */
import type { ScanProgress } from './scan/types.ts';

export type { Role } from '../formats/tags/roles.ts';
export type {
  AlbumQuery,
  AlbumSort,
  Filter,
  IndexRequest,
  NameQuery,
  PeopleQuery,
  Range,
  SmartRules,
  TagChanges,
  TrackQuery,
  TrackSelection,
  TrackSort,
} from './requests.ts';
export type * from './browse/types.ts';
export type * from './edit/types.ts';
export type * from './import/types.ts';
export type * from './scan/types.ts';
export type * from './search/types.ts';
export type * from './user/types.ts';

export interface LibraryStatus {
  /** Made with the database. Under another, the same ids mean other tracks. */
  libraryId: string;
  /** Rises whenever a list may have changed. */
  revision: number;
  scan: ScanProgress | null;
  counts: {
    musicFolders: number;
    albums: number;
    tracks: number;
    unavailable: number;
    problems: number;
    seconds: number;
  };
}
