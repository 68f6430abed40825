import type { Playable } from '../types.ts';

/** Tracks as the queue holds them, at four bytes each. */
export interface TrackList {
  /** A library track's id, or for a file outside the library, -1 for the first of `files` and so on down. */
  refs: Int32Array;
  files: Playable[];
}

export const NO_TRACKS: TrackList = { refs: new Int32Array(0), files: [] };

export function trackListOf(tracks: Playable[]): TrackList {
  const files: Playable[] = [];
  return { refs: Int32Array.from(tracks, (track) => track.id ?? -files.push(track)), files };
}

export function joinInts(...parts: ArrayLike<number>[]): Int32Array {
  const joined = new Int32Array(parts.reduce((length, part) => length + part.length, 0));
  parts.reduce((at, part) => (joined.set(part, at), at + part.length), 0);
  return joined;
}

export function joinTrackLists(first: TrackList, second: TrackList): TrackList {
  const renumbered = second.refs.map((ref) => (ref < 0 ? ref - first.files.length : ref));
  return { refs: joinInts(first.refs, renumbered), files: first.files.concat(second.files) };
}
