import type { ReactNode } from 'react';
import type { MenuCommand } from '../../electron/bridge.ts';
import { api } from '../connection/api.ts';
import { Dialog, openDialog } from '../controls/dialog.tsx';
import { changeVolumeBy, cycleRepeat, seekBy, toggleMute, togglePlay, toggleShuffle } from '../player/commands.ts';
import { run, undoLast } from '../state/notices.ts';
import { go, leave, usePlace } from '../state/router.ts';
import { togglePanel, usePanels } from '../state/view.ts';
import { focusSearch } from './focus.ts';

/** What it does, its keys, and the work. Those with no work belong to the list that has the focus. */
type Shortcut = [what: string, keys: string, work?: () => unknown];

const COMMAND_KEY = /Mac|iP/.test(navigator.userAgent) ? '⌘' : 'Ctrl';

function closeTopmost(): void {
  if (usePanels.getState().queue) togglePanel('queue');
  else if (['now-playing', 'booklet'].includes(usePlace.getState().screen)) leave();
}

const SHORTCUTS: Record<string, Shortcut[]> = {
  Playing: [
    ['Play or pause', 'Space', togglePlay],
    ['Next track', 'N', () => api.player.next()],
    ['Previous track', 'P', () => api.player.previous()],
    ['Forward 10 seconds', 'L', () => seekBy(10)],
    ['Back 10 seconds', 'J', () => seekBy(-10)],
    ['Stop', 'K', () => api.player.stop()],
    ['Louder', '+', () => changeVolumeBy(1)],
    ['Quieter', '-', () => changeVolumeBy(-1)],
    ['Mute', 'M', toggleMute],
    ['Shuffle', 'S', toggleShuffle],
    ['Repeat', 'R', cycleRepeat],
  ],
  Panels: [
    ['Now playing', 'V', () => (usePlace.getState().screen === 'now-playing' ? leave() : go('now-playing'))],
    ['Queue', 'Q', () => togglePanel('queue')],
    ['Signal path', 'I', () => togglePanel('signalPath')],
    ['Choose an output', 'O', () => togglePanel('outputs')],
  ],
  'In a list': [
    ['Move', '↑ ↓'],
    ['Extend the selection', 'Shift ↑ ↓'],
    ['Select or deselect', 'X'],
    ['Select all', `${COMMAND_KEY} A`],
    ['Play or open', 'Enter'],
    ['Actions', '.'],
    ['Rate', '0–5'],
    ['Favourite', 'F'],
    ['Reorder', 'Alt ↑ ↓'],
    ['Remove', 'Delete'],
  ],
  'Getting around': [
    ['Search', '/', focusSearch],
    ['Home', 'H', () => go('home')],
    ['Albums', 'A', () => go('albums')],
    ['Back', '[', () => usePlace.getState().index > 0 && history.back()],
    ['Forward', ']', () => history.forward()],
    ['Undo', `${COMMAND_KEY} Z`],
    ['Close the queue, a booklet or Now playing', 'Escape', closeTopmost],
    ['These shortcuts', '?', showShortcuts],
  ],
};

const MENU_COMMANDS: Record<MenuCommand, () => void> = {
  albums: () => go('albums'),
  outputs: () => go('outputs'),
  settings: () => go('settings'),
  search: focusSearch,
  queue: () => togglePanel('queue'),
  'signal-path': () => togglePanel('signalPath'),
};

function ShortcutSheet(): ReactNode {
  return (
    <Dialog title="Keyboard shortcuts" wide>
      <div className="shortcuts" tabIndex={0} role="group" aria-label="Shortcuts">
        {Object.entries(SHORTCUTS).map(([group, shortcuts]) => (
          <section key={group}>
            <h3 className="eyebrow">{group}</h3>
            <dl>
              {shortcuts.map(([what, keys]) => (
                <div key={what}>
                  <dt>{what}</dt>
                  <dd>
                    {keys.split(' ').map((key) => (
                      <kbd key={key}>{key}</kbd>
                    ))}
                  </dd>
                </div>
              ))}
            </dl>
          </section>
        ))}
      </div>
    </Dialog>
  );
}

export function showShortcuts(): Promise<void> {
  return openDialog(() => <ShortcutSheet />);
}

const REPEATING_KEYS = ['J', 'L', '+', '-'];
const TAKES_TYPING = 'input:not([type=range], [type=checkbox], [type=radio]), select, textarea, [role=menu], .dialog';

/** A button that was only clicked keeps the focus, but Space should then pause, not press it again. */
let steeredByKeyboard = true;

function onKeyDown(event: KeyboardEvent): void {
  if (event.key === 'Tab') steeredByKeyboard = true;
  const target = event.target as Element;
  // AltGr, with which many layouts type brackets, reports both Ctrl and Alt.
  const modified = event.metaKey || event.ctrlKey !== event.altKey;
  if (event.defaultPrevented || target.closest(TAKES_TYPING)) return;
  if (modified) {
    if (event.key === 'z' && !event.altKey && !event.repeat) run(undoLast());
    return;
  }
  const pressed = { ' ': 'Space', '=': '+', Escape: 'Escape' }[event.key] ?? event.key.toUpperCase();
  const pressesControl = steeredByKeyboard && target.matches('button, [type=checkbox], [type=radio]');
  if (pressed === 'Space' && pressesControl) return;
  const work = Object.values(SHORTCUTS)
    .flat()
    .find(([, keys]) => keys === pressed)?.[2];
  if (!work) return;
  event.preventDefault();
  if (!event.repeat || REPEATING_KEYS.includes(pressed)) run(work());
}

/** Returns the function that stops listening. */
export function listenForShortcuts(): () => void {
  const listening = new AbortController();
  const { signal } = listening;
  addEventListener('keydown', onKeyDown, { signal });
  addEventListener('pointerdown', () => (steeredByKeyboard = false), { signal, capture: true });
  const stopCommands = window.onebit?.onCommand((command) => MENU_COMMANDS[command]());
  return () => {
    listening.abort();
    stopCommands?.();
  };
}
