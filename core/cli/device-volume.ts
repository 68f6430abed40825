import type { Player } from '../playback/player.ts';
import { printError, printNote } from './print.ts';

/** Says why the device's own volume is in the music's way, and how to change that. It changes nothing itself. */
export function showVolumeWarnings(player: Player): void {
  let shown: string | undefined;
  player.on('status', (status) => {
    const warning = status.volumeWarning;
    if (!warning || warning.message === shown) return;
    if (shown === undefined && warning.offer) {
      printError(warning.message);
      printNote(
        `  To set it to ${warning.offer}, which may be very loud, turn your amplifier down and run: onebit setup ${JSON.stringify(status.device)} --device-volume 0`,
      );
    } else printError(warning.message);
    shown = warning.message;
  });
}
