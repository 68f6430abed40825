import type { OpenOptions } from './types.ts';

/** A badly damaged file would otherwise bury the user in lines. */
const MOST_REPORTS = 10;

export function cutOffWarning(path: string, seconds: number): string {
  return `${path}: the file is cut off, so only its first ${seconds.toFixed(2)} s play`;
}

/** Gives a function that reports a stretch played as silence, by its first frame. Each place is reported once. */
export function silenceReporter(path: string, rate: number, { onWarning }: OpenOptions): (frame: number) => void {
  const reported = new Set<string>();
  return (frame) => {
    const time = (frame / rate).toFixed(2);
    if (reported.has(time) || reported.size === MOST_REPORTS) return;
    reported.add(time);
    const last = reported.size === MOST_REPORTS ? ', as does any more that follows' : '';
    onWarning?.(`${path}: damaged audio at ${time} s plays as silence${last}`);
  };
}

export function leftOutWarning(path: string, seconds: number): string {
  return `${path}: it goes on for about ${seconds.toFixed(2)} s past the length that its header gives, and that part is left out`;
}

/** Gives a function that warns, the first time, of a float that is infinite or no number. It plays as zero. */
export function nonNumberReporter(path: string, { onWarning }: OpenOptions): () => void {
  let hasWarned = false;
  return () => {
    if (!hasWarned) onWarning?.(`${path}: some of its samples are not numbers, and play as silence`);
    hasWarned = true;
  };
}
