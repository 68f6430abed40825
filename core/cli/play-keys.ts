import { emitKeypressEvents, type Key } from 'node:readline';
import { messageOf } from '../errors.ts';
import { MIN_VOLUME_DB } from '../output/profile-schema.ts';
import type { Outputs } from '../playback/outputs.ts';
import type { Player } from '../playback/player.ts';
import { printNote } from './print.ts';

const SEEK_SECONDS = 10;

/** Takes over the terminal's keys, if there is one, until the function that it returns is called. */
export function listenForKeys(
  player: Player,
  outputs: Outputs,
  exits: { quit(): void; interrupt(): void },
): () => void {
  const { stdin } = process;
  if (!stdin.isTTY) return () => {};
  const seekBy = (seconds: number): Promise<void> => player.seek(Math.max(0, player.status().seconds + seconds));
  const turnBy = (db: number): Promise<void> =>
    outputs.setVolume(Math.max(MIN_VOLUME_DB, Math.min(0, player.status().volume.db + db)));
  const actions: Record<string, (() => Promise<void> | void) | undefined> = {
    space: () => (player.status().state === 'playing' ? player.pause() : player.resume()),
    left: () => seekBy(-SEEK_SECONDS),
    right: () => seekBy(SEEK_SECONDS),
    n: () => player.next(),
    p: () => player.previous(),
    '+': () => turnBy(1),
    '=': () => turnBy(1),
    '-': () => turnBy(-1),
    q: () => exits.quit(),
  };
  const onKey = async (text: string | undefined, key: Key): Promise<void> => {
    try {
      if (key.ctrl && key.name === 'c') exits.interrupt();
      else await actions[key.name ?? text ?? '']?.();
    } catch (error) {
      printNote(messageOf(error));
    }
  };
  emitKeypressEvents(stdin);
  stdin.setRawMode(true).on('keypress', (text: string | undefined, key: Key) => void onKey(text, key));
  return () => stdin.setRawMode(false).removeAllListeners('keypress').pause();
}
