import { api } from '../connection/api.ts';
import { offerUndo } from '../state/notices.ts';

/** Waits for a change to the library, says what was done, and offers the way back. */
export async function withUndo<Result extends { undoId: number | null }>(
  message: string,
  change: Promise<Result>,
): Promise<Result> {
  const result = await change;
  const { undoId } = result;
  if (undoId !== null) offerUndo(message, () => api.library.undo({ undoId }));
  return result;
}
