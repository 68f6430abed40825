/** Whether two runs of tracks are the same recordings. Play takes only one of such copies, so doubt means no. */
import { PLACES_A_DISC } from './parts.ts';
import { nameKey } from './text.ts';
import { discOf, kindOfFormat, type Part, type Recording } from './versions.ts';

/** Two masters of a track differ by their silences. */
const TOLERANCE = { share: 0.02, mostSeconds: 5 };
/** Seconds, for tracks so short that the share is less: an encoder's padding, and a sheet's 75ths. */
const LEAST_TOLERANCE = { lossy: 0.1, converted: 0.03, sameFormat: 0.005 };
/** This many lengths that agree, in an album of a real size, are no accident, whatever the tags say. */
const CONVINCING = { lengths: 4, seconds: 600 };
const PLACEHOLDER = /^((audio ?)?track ?|untitled ?)?\d*$/;

function titleOf({ title }: Recording): string | undefined {
  const key = nameKey(title);
  return PLACEHOLDER.test(key) ? undefined : ` ${key} `;
}

/** Undefined where there are no titles to compare. "So What" agrees with "So What (Remastered)". */
function titlesAgree(ours: Recording[], theirs: Recording[]): boolean | undefined {
  const verdicts = ours.flatMap((recording, at) => {
    const [one, other] = [titleOf(recording), titleOf(theirs[at])];
    return one && other ? one.includes(other) || other.includes(one) : [];
  });
  return verdicts.length > 0 ? verdicts.filter(Boolean).length > verdicts.length * 0.75 : undefined;
}

function recordingsOf(parts: Part[], byTitle: boolean): Recording[] {
  const recordings = parts.toSorted((a, b) => a.places[0] - b.places[0]).flatMap((part) => part.recordings());
  return byTitle ? recordings.sort((a, b) => (nameKey(a.title) < nameKey(b.title) ? -1 : 1)) : recordings;
}

const total = (parts: Part[], field: 'trackCount' | 'seconds'): number =>
  parts.reduce((sum, part) => sum + part[field], 0);
const isUnnumbered = (part: Part): boolean => part.places[0] % PLACES_A_DISC === 0;

/** `related` says that the artist or the folder is the same. */
export function areCopies(a: Part[], b: Part[], related: boolean): boolean {
  const [count, seconds] = [total(a, 'trackCount'), total(a, 'seconds')];
  if (count !== total(b, 'trackCount') || (!related && seconds < CONVINCING.seconds)) return false;
  const sameFormat = kindOfFormat(a[0].format) === kindOfFormat(b[0].format);
  const isLossy = [...a, ...b].some((part) => part.format.quality === 'lossy');
  const least = LEAST_TOLERANCE[isLossy ? 'lossy' : sameFormat ? 'sameFormat' : 'converted'];
  if (Math.abs(seconds - total(b, 'seconds')) > seconds * TOLERANCE.share + count * least) return false;
  const sameDisc = discOf(a[0].places[0]) === discOf(b[0].places[0]);
  // A set's second disc may be the first in mono, or without the voice.
  if (sameFormat && !sameDisc) return false;

  const agree = (byTitle: boolean): boolean => {
    const [ours, theirs] = [recordingsOf(a, byTitle), recordingsOf(b, byTitle)];
    const isAsLong = ({ seconds: length }: Recording, at: number): boolean =>
      Math.abs(length - theirs[at].seconds) <=
      Math.max(least, Math.min(TOLERANCE.mostSeconds, length * TOLERANCE.share));
    if (ours.length !== theirs.length || !ours.every(isAsLong)) return false;
    const lengths = new Set(ours.map((recording) => Math.round(recording.seconds / TOLERANCE.mostSeconds)));
    const areasOfOneImage = a[0].file !== undefined && a[0].file === b[0].file && a[0].folder === b[0].folder;
    if (areasOfOneImage || (lengths.size >= CONVINCING.lengths && seconds >= CONVINCING.seconds)) return true;
    if (!related || !sameDisc) return false;
    const isExact = ours.every((recording, at) => Math.abs(recording.seconds - theirs[at].seconds) <= least);
    const areTwins = a[0].folder === b[0].folder && ours.every(({ fileSort }, at) => fileSort === theirs[at].fileSort);
    if (areTwins && isExact) return true;
    // With no titles, two discs' images have only their names to go by.
    const areImages = [a, b].every(([{ format }]) => format.container === 'sacd');
    const soundsAlike =
      (!areImages || a[0].file === b[0].file) && ours.every(({ sound }, at) => sound === theirs[at].sound);
    return titlesAgree(ours, theirs) ?? (sameFormat || areImages ? soundsAlike : isExact);
  };
  return agree(false) || ([...a, ...b].some(isUnnumbered) && agree(true));
}
