import { useState, type KeyboardEvent } from 'react';
import { clamp } from '../clamp.ts';
import type { Rows } from './rows.ts';
import { before, between, includes, toggled, type Span } from './spans.ts';

type Modifiers = Pick<KeyboardEvent, 'shiftKey' | 'ctrlKey' | 'metaKey'>;

interface Selection {
  spans: Span[];
  /** The row that the keyboard is on. */
  cursor: number;
  set(spans: Span[], cursor?: number): void;
  /** A click: Shift extends, and Ctrl or Cmd toggles. */
  click(index: number, modifiers: Modifiers): void;
  /** What an action on this row applies to: the selection if the row is in it, or else the row alone. */
  around(index: number): Span[];
  /**
   * Handles the keys that move and select. `steps` says how far each key moves.
   * Gives the row that the cursor is then on, or undefined for any other key.
   */
  press(event: KeyboardEvent, steps: Record<string, number>): number | undefined;
}

/** With `followsCursor`, moving selects, as it does in a file manager's list. */
export function useSelection({ key, total = 0 }: Rows<unknown>, followsCursor: boolean): Selection {
  const none = { key, spans: [] as Span[], cursor: 0, anchor: 0 };
  const [stored, setState] = useState(none);
  const state = stored.key === key ? stored : none;
  const spans = before(state.spans, total);
  const cursor = clamp(state.cursor, 0, Math.max(0, total - 1));

  const set: Selection['set'] = (next, at = cursor) => setState({ key, spans: next, cursor: at, anchor: at });
  const extend = (index: number): void => setState({ ...state, spans: between(state.anchor, index), cursor: index });

  function press(event: KeyboardEvent, steps: Record<string, number>): number | undefined {
    const command = event.ctrlKey || event.metaKey;
    const step = event.altKey ? undefined : { Home: -total, End: total, ...steps }[event.key];
    let target = cursor;
    if (step !== undefined) {
      // The first arrow into a list takes the row that it is on.
      const entering = followsCursor && spans.length === 0 && Math.abs(step) === 1;
      target = entering ? cursor : clamp(cursor + step, 0, total - 1);
      if (event.shiftKey) extend(target);
      else set(followsCursor && !command ? between(target, target) : spans, target);
    } else if (command && event.key === 'a') set(between(0, total - 1));
    else if (event.key === 'x' || (command && event.key === ' ')) set(toggled(spans, cursor));
    else if (event.key === 'Escape' && spans.length > 0) set([]);
    else return undefined;
    event.preventDefault();
    return target;
  }

  return {
    spans,
    cursor,
    set,
    press,
    around: (index) => (includes(spans, index) ? spans : between(index, index)),
    click(index, { shiftKey, ctrlKey, metaKey }) {
      if (shiftKey) extend(index);
      else set(ctrlKey || metaKey ? toggled(spans, index) : between(index, index), index);
    },
  };
}
