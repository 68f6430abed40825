import type { Tags } from '../types.ts';

/** The samples that a lossy encoder added before and after the music. */
export interface Trim {
  delay: number;
  padding: number;
}

export function itunesTrim(tags: Tags): Trim | undefined {
  const match = /^\w{8} 0000([\da-f]{4}) 0000([\da-f]{4}) /i.exec(tags.other?.ITUNSMPB ?? '');
  return match ? { delay: Number.parseInt(match[1], 16), padding: Number.parseInt(match[2], 16) } : undefined;
}
