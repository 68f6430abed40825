/** Waits for `work`, but no longer than this. The work goes on, and its failure is its own affair. */
export function atMost(milliseconds: number, work: Promise<unknown>): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, milliseconds);
    void work.catch(() => {}).then(() => resolve(clearTimeout(timer)));
  });
}
