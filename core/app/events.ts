import type { LibraryStatus } from '../library/types.ts';
import type { Settings } from '../playback/settings.ts';
import type { Notice, Output, PlayerStatus } from '../playback/types.ts';

export type AppEvent =
  | { type: 'player'; status: PlayerStatus }
  | { type: 'library'; status: LibraryStatus }
  | { type: 'outputs'; outputs: Output[] }
  /** A DAC with no profile has just been plugged in: offer the guided setup. */
  | { type: 'new-output'; output: Output }
  | { type: 'settings'; settings: Settings }
  | { type: 'notice'; notice: Notice };
