export interface ImportResult {
  matched: number;
  /** How many tracks got a new rating or play count, and how many playlists were added. */
  ratings: number;
  plays: number;
  playlists: number;
  unmatched: { title: string; artist: string; location: string }[];
  /** Null if nothing changed. */
  undoId: number | null;
}
