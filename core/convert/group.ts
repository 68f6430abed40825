// Tracks that are converted as one signal, each into a file of its own.
import { dirname } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { fileError } from '../errors.ts';
import { makeFolder } from '../folders.ts';
import type { TrackInfo } from '../formats/types.ts';
import { hasFades, type Plan } from './plan.ts';
import type { Context } from './run-output.ts';
import { type Converted, isSeekable, type Target, TrackRun } from './track-run.ts';

export interface Item extends Target {
  track: TrackInfo;
  /** Set where an earlier conversion has written the file. */
  done?: boolean;
}

export interface Group {
  items: Item[];
  plan: Plan;
}

/** Plain data, as a group may be written on another thread. */
export type GroupEvent =
  | { kind: 'begun'; item: number }
  | { kind: 'advanced'; seconds: number }
  | { kind: 'written'; item: number; result: Converted }
  | { kind: 'failed'; message: string };

/** Whether `next` may be the same recording going on. */
function follows(last: TrackInfo, next: TrackInfo): boolean {
  if (!isSeekable(last) || !isSeekable(next)) return false;
  const sameFile = last.ref.path === next.ref.path && last.ref.area === next.ref.area;
  if (sameFile) return last.ref.track !== undefined && next.ref.track === last.ref.track + 1;
  const [before, after] = [last.tags, next.tags];
  const sameDisc = before.album !== undefined && before.album === after.album && before.discNumber === after.discNumber;
  return sameDisc && before.trackNumber !== undefined && after.trackNumber === before.trackNumber + 1;
}

export function addToGroups(groups: Group[], item: Item, plan: Plan): void {
  const group = groups.at(-1);
  const joins =
    group && !hasFades(plan) && follows(group.items.at(-1)!.track, item.track) && isDeepStrictEqual(group.plan, plan);
  if (joins) group.items.push(item);
  else groups.push({ items: [item], plan });
}

/** A track that fails is reported, and the rest go on. It never throws. */
export async function writeGroup(
  { items, plan }: Group,
  { pool, signal }: Pick<Context, 'pool' | 'signal'>,
  report: (event: GroupEvent) => void,
): Promise<void> {
  const context = { pool, signal, advance: (seconds: number) => report({ kind: 'advanced', seconds }) };

  /** A run reads ahead, so a fault may be a later track's. The one in hand is then tried alone. */
  async function write(from: number, to: number): Promise<void> {
    const last = items.findLastIndex(({ done }, at) => !done && at < to);
    let item = from;
    try {
      if (last < from || signal.aborted) return;
      const tracks = items.slice(from, to).map(({ track }) => track);
      const run = await TrackRun.open(tracks, plan, context);
      for (; item <= last; item++) {
        if (items[item].done) {
          await run.pass(item - from);
          continue;
        }
        report({ kind: 'begun', item });
        await makeFolder(dirname(items[item].path));
        report({ kind: 'written', item, result: await run.write(item - from, items[item]) });
      }
    } catch (error) {
      if (signal.aborted) return;
      if (to - from === 1) return report({ kind: 'failed', message: fileError(items[item].path, error).message });
      await write(item, item + 1);
      await write(item + 1, to);
    }
  }

  await write(0, items.length);
}
