/** The transport's actions, for its buttons and for the keyboard. */
import type { TrackSelection } from '../../core/library/types.ts';
import { clamp } from '../clamp.ts';
import { api } from '../connection/api.ts';
import { inform } from '../state/notices.ts';
import { useServer } from '../state/server.ts';

const NEXT_REPEAT = { off: 'all', all: 'one', one: 'off' } as const;
const QUIETEST_DB = -120;

/** Replaces the queue. Play means in order, even after something else was shuffled. */
export async function playNow(
  selection: TrackSelection,
  options: { startIndex?: number; shuffle?: boolean; shuffleBy?: 'track' | 'album' } = {},
): Promise<void> {
  await api.player.play({ selection, shuffle: false, ...options });
}

export async function togglePlay(): Promise<void> {
  const { state, queueLength } = useServer.getState().player;
  if (state === 'playing') await api.player.pause();
  else if (queueLength > 0) await api.player.resume();
}

export async function seekBy(change: number): Promise<void> {
  const { seconds, entry } = useServer.getState().player;
  if (entry) await api.player.seek({ seconds: clamp(seconds + change, 0, entry.info.seconds) });
}

export async function changeVolumeBy(change: number): Promise<void> {
  const { db, fixedBecause } = useServer.getState().player.volume;
  if (fixedBecause) inform(fixedBecause);
  else await api.player.setVolume({ db: clamp(db + change, QUIETEST_DB, 0) });
}

export async function toggleMute(): Promise<void> {
  const output = useServer.getState().outputs.find(({ current }) => current);
  if (output) await api.sound.mute({ muted: !output.profile.muted });
}

export async function toggleShuffle(): Promise<void> {
  await api.player.setOrder({ shuffle: !useServer.getState().player.shuffle });
}

export async function cycleRepeat(): Promise<void> {
  await api.player.setOrder({ repeat: NEXT_REPEAT[useServer.getState().player.repeat] });
}
