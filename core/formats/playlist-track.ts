import type { TrackRef } from './types.ts';

/** The comment lines that go before a path in an M3U, so that it names one track. Other players ignore them. */
export function playlistLines({ track, area }: TrackRef): string[] {
  return track === undefined ? [] : [`#ONEBIT-TRACK:${track}${area ? `,${area}` : ''}`];
}
