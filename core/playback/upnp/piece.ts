/** A renderer is given one file for each track. A run of them, laid end to end, is the stream that a Sink would get. */
import { framesPerSecond } from '../../audio.ts';
import { ringingSecondsOf } from '../../dsp/effects.ts';
import type { Tags } from '../../formats/types.ts';
import type { TrackJob } from '../engine/protocol.ts';
import type { Route } from '../route/route.ts';

/** Lets the last note out of a renderer that stops a little early. */
const LEAD_OUT_SECONDS = 0.25;

export interface Examined {
  job: TrackJob;
  route: Route;
  /** Of the source, from its very start. */
  frames: number;
  tags: Pick<Tags, 'title' | 'artist' | 'album'>;
}

/** Lengths count frames of the route's stream. */
export interface Piece {
  track: Examined;
  /** The tracks that it joins without a seam. Filters see their edges. */
  before?: Examined;
  after?: Examined;
  leadIn: number;
  /** DoP packs two frames in one, so a track of odd length leaves its last to the next file. */
  carried: number;
  music: number;
  leadOut: number;
  /** 1 if its first DoP marker must be the second kind, to alternate with the last of the file before. */
  markerPhase: number;
}

export function spanOf({ wire }: Route): number {
  return wire.mode === 'dop' ? 2 : 1;
}

export function startFrameOf({ job, route, frames }: Examined): number {
  return Math.min(frames, Math.round(job.startSeconds * framesPerSecond(route.source)));
}

function framesIn({ leadIn, carried, music, leadOut }: Piece): number {
  return leadIn + carried + music + leadOut;
}

export function linkFramesOf(piece: Piece): number {
  return Math.floor(framesIn(piece) / spanOf(piece.track.route));
}

export function secondsOf(piece: Piece): number {
  return framesIn(piece) / framesPerSecond(piece.track.route.stream);
}

/** The place in the track, this far into its file. */
export function trackSecondsAt({ track, leadIn, music }: Piece, fileSeconds: number): number {
  const rate = framesPerSecond(track.route.stream);
  return track.job.startSeconds + Math.min(music / rate, Math.max(0, fileSeconds - leadIn / rate));
}

export function canJoin(first: Examined, second: Examined): boolean {
  return second.job.startSeconds === 0 && JSON.stringify(first.route) === JSON.stringify(second.route);
}

export interface Neighbours {
  /** The file that the renderer played last, if it ran to its end. */
  previous?: Piece;
  /** Whether the renderer goes from that to this without stopping. */
  isGapless: boolean;
  /** The track that it is expected to go on to without stopping. */
  next?: Examined;
}

export function layOut(track: Examined, { previous, isGapless, next }: Neighbours): Piece {
  const { route, job } = track;
  const rate = framesPerSecond(route.stream);
  const span = spanOf(route);
  const whole = (seconds: number): number => span * Math.round((seconds * rate) / span);
  const joined = previous && canJoin(previous.track, track) ? previous : undefined;
  const after = next && canJoin(track, next) ? next : undefined;
  return {
    track,
    before: joined?.track,
    after,
    leadIn: joined && isGapless ? 0 : whole(job.target.profile.lockSeconds),
    carried: joined && joined.leadOut === 0 ? framesIn(joined) % span : 0,
    music: Math.round(((track.frames - startFrameOf(track)) * rate) / framesPerSecond(route.source)),
    leadOut: after ? 0 : whole(ringingSecondsOf(job.effects) + LEAD_OUT_SECONDS),
    markerPhase: joined && isGapless ? (joined.markerPhase + linkFramesOf(joined)) % 2 : 0,
  };
}
