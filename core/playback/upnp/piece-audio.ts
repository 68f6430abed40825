import { framesPerSecond, silence, type Samples } from '../../audio.ts';
import { ringingSecondsOf } from '../../dsp/effects.ts';
import type { ProcessorOptions } from '../../dsp/processor.ts';
import { openSource } from '../../formats/open.ts';
import { OpenTrack } from '../engine/decode/open-track.ts';
import { Chain } from '../route/chain.ts';
import { startFrameOf, type Examined, type Piece } from './piece.ts';

/** Filters start this far before the first frame that is wanted, so that they have settled by then. */
const SETTLING_SECONDS = 1;
const BLOCK_SECONDS = 0.1;

export interface Reading {
  loadFilter: ProcessorOptions['loadFilter'];
  onWarning: (message: string) => void;
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}

async function* trackBlocks(
  { job }: Examined,
  from: number,
  to: number,
  onWarning: Reading['onWarning'],
): AsyncGenerator<Samples> {
  if (from >= to) return;
  const track = await OpenTrack.open(job, new AbortController().signal, openSource, onWarning);
  try {
    await track.seek(from);
    while (track.position < to) {
      const wanted = Math.min(track.framesIn(BLOCK_SECONDS), to - track.position);
      const end = track.position + wanted;
      yield await track.readExactly(wanted);
      track.position = end;
    }
  } finally {
    track.close();
  }
}

/** The source from `from` on, without end. Frame 0 is the piece's first of music, and silence lies wherever no track does. */
async function* sourceBlocks(piece: Piece, from: number, onWarning: Reading['onWarning']): AsyncGenerator<Samples> {
  const { track, before, after } = piece;
  const { source } = track.route;
  const start = startFrameOf(track);
  const length = track.frames - start;
  // Behind a lead-in, only the carried frame of the track before is heard.
  const borrowed = !before ? 0 : piece.leadIn > 0 ? piece.carried : before.frames - startFrameOf(before);
  const block = Math.round(BLOCK_SECONDS * framesPerSecond(source));
  for (let at = from; at < -borrowed; at += block) yield silence(source, Math.min(block, -borrowed - at));
  if (before) yield* trackBlocks(before, before.frames + Math.max(from, -borrowed), before.frames, () => {});
  yield* trackBlocks(track, start + Math.max(0, from), track.frames, onWarning);
  try {
    if (after) yield* trackBlocks(after, Math.max(0, from - length), after.frames, () => {});
  } catch {
    // That is the next track's failure, and is reported when it is served.
  }
  for (;;) yield silence(source, block);
}

/** Frames of a piece's stream, counted from the start of its file. Each block lasts until the next is asked for. */
export async function* pieceAudio(
  piece: Piece,
  first: number,
  count: number,
  { loadFilter, onWarning }: Reading,
): AsyncGenerator<Samples> {
  const { route, job } = piece.track;
  const [inRate, outRate] = [framesPerSecond(route.source), framesPerSecond(route.stream)];
  const { channels } = route.stream;
  const isPlain = route.steps.every(({ kind }) => kind === 'map');
  const ringingSeconds = ringingSecondsOf(job.effects);
  // The chain must start on a frame of the source that is also a frame of the stream.
  const outStep = outRate / greatestCommonDivisor(inRate, outRate);
  const wanted = first - piece.leadIn - piece.carried;
  const chainStart =
    outStep * Math.floor((wanted - (isPlain ? 0 : (SETTLING_SECONDS + ringingSeconds) * outRate)) / outStep);
  const chain = new Chain(route, job.effects, { loadFilter });
  let [skip, left] = [(wanted - chainStart) * channels, count * channels];
  if (left <= 0) return;
  for await (const block of sourceBlocks(piece, Math.round((chainStart * inRate) / outRate), onWarning)) {
    const made = chain.process(block);
    const kept = made.subarray(skip, skip + left);
    skip = Math.max(0, skip - made.length);
    left -= kept.length;
    if (kept.length > 0) yield kept;
    if (left === 0) return;
  }
}
