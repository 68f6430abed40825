import type { Track } from '../browse/types.ts';
import type { SmartRules } from '../requests.ts';

export interface Playlist {
  id: number;
  name: string;
  /** Null for a playlist that is filled by hand. */
  rules: SmartRules | null;
  trackCount: number;
  seconds: number;
  /** Up to four, for a mosaic. */
  coverIds: string[];
  changedAt: number;
}

export interface PlaylistEntry {
  /** Tells apart two entries of one track. */
  entryId: number;
  track: Track;
}

export interface Play {
  playedAt: number;
  track: Track;
}

export interface Undoable {
  undoId: number;
}

export interface Undo {
  id: number;
  madeAt: number;
  description: string;
}

export interface RestoreResult {
  tracks: number;
  /** Tracks that are not in the library yet. Their data is attached when a scan finds them. */
  waiting: number;
  playlists: number;
  /** Null if nothing changed. */
  undoId: number | null;
}
