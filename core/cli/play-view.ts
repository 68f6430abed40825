import type { StreamReport } from '../playback/engine/monitor/receiver.ts';
import type { Player } from '../playback/player.ts';
import type { PlayerStatus, QueueEntry, SignalPath } from '../playback/types.ts';
import { clockTime, printError, printNote, printProgress } from './print.ts';

const LIGHTS = { 'bit-perfect': 'bit-perfect', converted: 'converted', shared: 'shared with the system' };

export function entryName({ title, info }: QueueEntry): string {
  return info.tags.artist ? `${info.tags.artist} - ${title}` : title;
}

export function routeLine(route: SignalPath, device: PlayerStatus['device']): string {
  return `${route.summary} on ${device}, ${LIGHTS[route.light]}`;
}

/** A line for each track, the reasons for any conversion when they change, and a progress line in a terminal. */
export function showPlayer(player: Player): void {
  let shownKey: number | undefined;
  let shownReasons = '';
  player.on('status', ({ entry, route, device, state, seconds, volume }) => {
    if (!entry || !route) return;
    if (entry.key !== shownKey && seconds > 0) {
      shownKey = entry.key;
      printNote(`${entryName(entry)}  [${routeLine(route, device)}]`);
      const reasons = route.steps
        .filter((step) => step.altersAudio)
        .map(({ title, detail }) => `  ${title}: ${detail}`);
      if (reasons.join() !== shownReasons) reasons.forEach(printNote);
      shownReasons = reasons.join();
    }
    const level = volume.fixedBecause ? '' : `  ${volume.db} dB`;
    printProgress(
      `${state === 'playing' ? 'Playing' : 'Paused'}  ${clockTime(seconds)} / ${clockTime(entry.info.seconds)}${level}`,
    );
  });
}

export function showVirtualDacReport({ equalBytes, wrongBytes, lockDrops }: StreamReport): void {
  if (wrongBytes > 0 || lockDrops > 0) {
    printError(`Virtual DAC: ${wrongBytes} bytes differ from the file, and the lock was lost ${lockDrops} times`);
    process.exitCode ??= 1;
  } else if (equalBytes > 0)
    printNote(`Virtual DAC: all ${equalBytes.toLocaleString('en')} bytes received equal the file`);
}
