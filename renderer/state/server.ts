import { create } from 'zustand';
import type { AppEvent } from '../../core/app/events.ts';
import type { Api } from '../../core/api/router.ts';
import type { LibraryStatus } from '../../core/library/types.ts';
import type { Settings } from '../../core/playback/settings.ts';
import type { Output, PlayerStatus } from '../../core/playback/types.ts';
import { notify } from './notices.ts';

interface ServerState {
  about: Awaited<ReturnType<Api['app']['about']>>;
  player: PlayerStatus;
  library: LibraryStatus;
  outputs: Output[];
  settings: Settings;
  /** A DAC that has just been plugged in, until the offer to set it up is answered. */
  newOutputId?: string;
}

/** The server's state as last told. No screen is drawn before all of it has arrived. */
export const useServer = create<ServerState>(() => ({}) as ServerState);

/** The status comes four times a second. Parts that keep their identity cause no redrawing. */
function keepUnchanged<T extends object>(old: T | undefined, next: T): T {
  const same = (key: keyof T): boolean => JSON.stringify(old?.[key]) === JSON.stringify(next[key]);
  const keys = Object.keys(next) as (keyof T)[];
  return Object.fromEntries(keys.map((key) => [key, old && same(key) ? old[key] : next[key]])) as T;
}

export function applyEvent(event: AppEvent): void {
  switch (event.type) {
    case 'player':
      return useServer.setState(({ player }) => ({ player: keepUnchanged(player, event.status) }));
    case 'library':
      return useServer.setState(({ library }) => ({ library: keepUnchanged(library, event.status) }));
    case 'outputs':
      return useServer.setState({ outputs: event.outputs });
    case 'new-output':
      return useServer.setState({ newOutputId: event.output.id });
    case 'settings':
      return useServer.setState({ settings: event.settings });
    case 'notice':
      return notify(event.notice);
  }
}

/** False on a paired remote, which may not touch files or change what a DAC is sent. */
export function isLocal(): boolean {
  return useServer.getState().about.caller === 'local';
}

export function useCurrentOutput(): Output | undefined {
  return useServer((server) => server.outputs.find((output) => output.current));
}
