import type { PlayerStatus } from '../playback/types.ts';

const SLACK_SECONDS = 1;

/** Given each status in turn, tells whether the place in a track has jumped. Clients run their own clocks between. */
export function jumpDetector(): (status: PlayerStatus) => boolean {
  let last: { status: PlayerStatus; at: number } | undefined;
  return (status) => {
    const before = last;
    last = { status, at: performance.now() };
    if (!before || before.status.entry?.key !== status.entry?.key) return false;
    const passed = before.status.state === 'playing' ? (last.at - before.at) / 1000 : 0;
    return (
      Math.abs(status.seconds - before.status.seconds - passed) >
      (status.state === 'playing' ? SLACK_SECONDS : passed + 0.001)
    );
  };
}
