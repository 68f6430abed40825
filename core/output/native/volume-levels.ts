/** Far finer than the 1/256 dB in which USB devices count, so it hides only the rounding of floats. */
const SAME_DB = 0.001;
const RETRY_STEP_DB = 0.5;
const RETRIES = 12;

export function furthestFromUnity(levelsDb: number[]): number {
  const furthest = levelsDb.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a), 0);
  return Math.abs(furthest) < SAME_DB ? 0 : Math.round(1000 * furthest) / 1000;
}

/** A driver rounds to its nearest step, which may be the louder one. False if it refuses. */
export function setNoLouder(
  db: number,
  minDb: number,
  control: { read(): number | undefined; write(db: number): boolean },
): boolean {
  const wanted = Math.max(db, minDb);
  const before = control.read();
  for (let retry = 0; retry <= RETRIES; retry++) {
    if (!control.write(Math.max(minDb, wanted - retry * RETRY_STEP_DB))) return false;
    const now = control.read() ?? wanted;
    // A driver that makes the change later still shows the old level, which may be many steps away.
    const isPending = now === before && now > wanted + RETRIES * RETRY_STEP_DB;
    if (now <= wanted + SAME_DB || isPending) break;
  }
  return true;
}
