/** A set of rows as ordered spans, so that selecting 100,000 costs no more than selecting one. */

/** From `start` up to but not including `end`. */
export interface Span {
  start: number;
  end: number;
}

export function between(one: number, other: number): Span[] {
  return [{ start: Math.min(one, other), end: Math.max(one, other) + 1 }];
}

export function includes(spans: Span[], index: number): boolean {
  return spans.some(({ start, end }) => index >= start && index < end);
}

export function sizeOf(spans: Span[]): number {
  return spans.reduce((size, { start, end }) => size + end - start, 0);
}

/** The part that lies before row `limit`. */
export function before(spans: Span[], limit: number): Span[] {
  return spans.filter(({ start }) => start < limit).map(({ start, end }) => ({ start, end: Math.min(end, limit) }));
}

export function toggled(spans: Span[], index: number): Span[] {
  if (!includes(spans, index)) return [...spans, ...between(index, index)].sort((a, b) => a.start - b.start);
  return spans
    .flatMap(({ start, end }) => [
      { start, end: Math.min(end, index) },
      { start: Math.max(start, index + 1), end },
    ])
    .filter(({ start, end }) => start < end);
}
