import { useRef, useState } from 'react';
import { attempt } from '../state/notices.ts';

/** The server's event with the saved value may arrive just after its answer. */
const SETTLE_MS = 500;

/**
 * A value of the server's that follows the hand at once. Saves go one at a time, and only the latest waits its turn.
 */
export function useDraft<T>(value: T, save: (value: T) => Promise<unknown>): [T, (value: T) => void] {
  const [draft, setDraft] = useState<{ value: T }>();
  const work = useRef<{ waiting?: { value: T }; saving?: boolean; timer?: number }>({});

  async function change(next: T): Promise<void> {
    const state = work.current;
    clearTimeout(state.timer);
    state.waiting = { value: next };
    setDraft(state.waiting);
    if (state.saving) return;
    state.saving = true;
    while (state.waiting) {
      const latest = state.waiting.value;
      state.waiting = undefined;
      await attempt(save(latest));
    }
    state.saving = false;
    state.timer = window.setTimeout(() => setDraft(undefined), SETTLE_MS);
  }

  return [draft ? draft.value : value, (next) => void change(next)];
}
