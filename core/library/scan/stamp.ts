import type { Stats } from 'node:fs';

/** The change time is there for tag editors that keep the size and put the time of writing back. */
export function stampOf({ size, mtimeMs, ctimeMs }: Stats): string {
  return `${size}:${Math.round(mtimeMs * 1000)}:${Math.round(ctimeMs * 1000)}`;
}

/** The part of a stamp that a move leaves as it was. */
export function contentStamp(stamp: string): string {
  return stamp.slice(0, stamp.lastIndexOf(':'));
}
