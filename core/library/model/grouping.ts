/** The listener's own word on which album a track belongs to. It is kept on the track, and so follows it anywhere. */
export interface Grouping {
  /** The same for all of the album. */
  album: string;
  /** Which of the albums that were joined it came from, from 0. */
  slot: number;
  /** They were joined as versions, though their tracks may not agree. */
  asVersions: boolean;
}

export function groupingText({ album, slot, asVersions }: Grouping): string {
  return `${album}:${slot}${asVersions ? ':versions' : ''}`;
}

export function groupingOf(text: string | null | undefined): Grouping | undefined {
  if (!text) return undefined;
  const [album, slot, asVersions] = text.split(':');
  return { album, slot: Number(slot) || 0, asVersions: asVersions !== undefined };
}
