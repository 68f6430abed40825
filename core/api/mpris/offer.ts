import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { App } from '../../app/app.ts';
import type { DesktopActions } from './desktop-actions.ts';

function hasSessionBus(): boolean {
  const { DBUS_SESSION_BUS_ADDRESS: address, XDG_RUNTIME_DIR: folder } = process.env;
  if (process.platform !== 'linux') return false;
  return address ? address !== 'disabled:' : Boolean(folder && existsSync(join(folder, 'bus')));
}

/** Offers the player on the session bus, where there is one. Gives the function that withdraws it. */
export async function offerMpris(app: App, desktop?: DesktopActions): Promise<() => void> {
  return hasSessionBus() ? (await import('./service.ts')).startService(app, desktop) : () => {};
}
