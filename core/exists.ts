import { stat } from 'node:fs/promises';

/** Links are followed, so one that leads nowhere does not count. */
export function exists(path: string): Promise<boolean> {
  return stat(path).then(
    () => true,
    () => false,
  );
}
