/** The queue's switches, and what the foot bar shows of those that are on. */
import { CircleStop, Disc3, ListPlus, Moon, Radio, Shuffle, Undo2, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { api } from '../connection/api.ts';
import { askName } from '../controls/ask.tsx';
import { Button } from '../controls/button.tsx';
import { below, openMenu, type MenuGroups } from '../controls/menu.tsx';
import { inform, offerUndo } from '../state/notices.ts';
import { go } from '../state/router.ts';
import { useServer } from '../state/server.ts';
import { counted } from '../words.ts';

const SLEEP_MINUTES = [15, 30, 45, 60, 90, 120];

const UNDOABLE = {
  replace: 'Replaced the queue that you had made.',
  clear: 'Cleared the queue.',
  remove: 'Removed from the queue.',
};

/** Offers Undo whichever screen, menu or device took tracks away. Returns the function that stops it. */
export function offerQueueUndo(): () => void {
  return useServer.subscribe(({ player: { queueUndo } }, old) => {
    if (!queueUndo || queueUndo.revision === old.player.queueUndo?.revision) return;
    if (queueUndo.act === 'replace' && !queueUndo.byHand) return;
    offerUndo(UNDOABLE[queueUndo.act], async () => {
      if (useServer.getState().player.queueUndo?.revision === queueUndo.revision) await api.queue.undo();
      else inform('The queue has changed since then.');
    });
  });
}

async function saveQueue(): Promise<void> {
  const name = await askName({ title: 'Save the queue as a playlist', action: 'Save' });
  if (!name) return;
  const { id, trackCount } = await api.queue.saveAsPlaylist({ name });
  inform(`Saved ${counted(trackCount, 'track')} as “${name}”.`, { label: 'Open', run: () => go('playlist', id) });
}

export function queueMenu(): MenuGroups {
  const { queueLength, shuffle, shuffleBy, stopAfterCurrent, continueSimilar, sleepAt, queueUndo } =
    useServer.getState().player;
  const shuffleCommand = (by: typeof shuffleBy, label: string, icon: LucideIcon): MenuGroups[number][number] => {
    const checked = shuffle && shuffleBy === by;
    return { label, icon, checked, run: () => api.player.setOrder({ shuffle: !checked, shuffleBy: by }) };
  };
  const sleep = (minutes: number | null): Promise<unknown> => api.player.setSleepTimer({ minutes });
  return [
    [shuffleCommand('track', 'Shuffle the tracks', Shuffle), shuffleCommand('album', 'Shuffle by album', Disc3)],
    [
      {
        label: 'Stop after this track',
        icon: CircleStop,
        checked: stopAfterCurrent,
        run: () => api.player.setStopAfterCurrent({ enabled: !stopAfterCurrent }),
      },
      {
        label: 'Go on with similar music',
        icon: Radio,
        checked: continueSimilar,
        run: () => api.player.setContinueSimilar({ enabled: !continueSimilar }),
      },
      {
        label: 'Sleep timer',
        icon: Moon,
        submenu: [
          SLEEP_MINUTES.map((minutes) => ({ label: `In ${minutes} minutes`, run: () => sleep(minutes) })),
          [sleepAt !== null && { label: 'Turn it off', run: () => sleep(null) }],
        ],
      },
    ],
    [
      queueLength > 0 && { label: 'Save as a playlist…', icon: ListPlus, run: saveQueue },
      queueUndo !== null && { label: 'Bring back the last queue', icon: Undo2, run: () => api.queue.undo() },
    ],
  ];
}

/** A switch that will stop the music, or keep it going, is never on unseen. */
export function QueueModes(): ReactNode {
  const { stopAfterCurrent, continueSimilar, sleepAt, byAlbum } = useServer(
    useShallow(({ player }) => ({
      stopAfterCurrent: player.stopAfterCurrent,
      continueSimilar: player.continueSimilar,
      sleepAt: player.sleepAt,
      byAlbum: player.shuffle && player.shuffleBy === 'album',
    })),
  );
  const modes = [
    stopAfterCurrent && { icon: CircleStop, label: 'Stops after this track' },
    sleepAt !== null && {
      icon: Moon,
      label: `Stops at ${new Date(sleepAt).toLocaleTimeString(undefined, { timeStyle: 'short' })}`,
    },
    continueSimilar && { icon: Radio, label: 'Goes on with similar music' },
    byAlbum && { icon: Disc3, label: 'Shuffles by album' },
  ].filter((mode) => !!mode);
  if (modes.length === 0) return null;
  return (
    <div className="cluster chips queue-modes">
      {modes.map(({ icon, label }) => (
        <Button
          key={label}
          icon={icon}
          className="lit"
          title={label}
          aria-label={label}
          aria-haspopup="menu"
          onPress={(event) => openMenu(below(event.currentTarget), queueMenu())}
        >
          <span>{label}</span>
        </Button>
      ))}
    </div>
  );
}
