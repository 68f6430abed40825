import { globalShortcut, systemPreferences } from 'electron';
import { prefer, preferences } from './preferences.ts';
import type { Control } from './transport.ts';

/** On macOS, registering a media key without this permission fails, and does not ask for it. */
function askForKeysOnce(): void {
  if (process.platform !== 'darwin' || preferences().askedForMediaKeys) return;
  prefer({ askedForMediaKeys: true });
  systemPreferences.isTrustedAccessibilityClient(true);
}

/** The keys are left to other players while there is nothing here to play. */
export function takeMediaKeys(controls: Control[]): void {
  for (const { mediaKey, enabled, run } of controls) {
    if (!enabled) globalShortcut.unregister(mediaKey);
    else if (!globalShortcut.isRegistered(mediaKey) && !globalShortcut.register(mediaKey, run)) askForKeysOnce();
  }
}
