import type { Tags } from '../../formats/types.ts';

/** "Symphony No. 5: II. Andante" and "Suite No. 1 - 2. Allemande". The number shows where the movement starts. */
const NUMBERED_MOVEMENT =
  /^(.+?)(?::| [–-]) ((?:[IVXL]+|\d{1,2})[a-z]?[.):]\s.+|[IVX]+ .+|(?:Act|Part|No\.|Var\.|Variatio) .+)$/;
const AFTER_COLON = /^(.+?): (.+)$/;

/** From the tags, or else from a title in the form that classical labels use. */
export function workOf(tags: Tags, title: string): { work: string | null; movement: string | null } {
  const { work, movement, composer } = tags;
  if (work) {
    const rest = title.startsWith(work) ? title.slice(work.length).replace(/^[\s:,.–-]+/, '') : title;
    return { work, movement: movement || rest || title };
  }
  const match = composer ? (NUMBERED_MOVEMENT.exec(title) ?? AFTER_COLON.exec(title)) : null;
  if (!match) return { work: null, movement: null };
  // Some labels put the composer first: "Bach: Suite No. 1: Prelude".
  const lead = /^([^:]+): (.+)$/.exec(title);
  if (lead && composer!.includes(lead[1])) return workOf(tags, lead[2]);
  return { work: match[1], movement: movement || match[2] };
}
