import {
  Headphones,
  ListOrdered,
  Maximize2,
  Minimize2,
  Pause,
  Play,
  Repeat,
  Repeat1,
  Shuffle,
  SkipBack,
  SkipForward,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { useShallow } from 'zustand/react/shallow';
import type { QueueEntry } from '../../core/playback/types.ts';
import { api } from '../connection/api.ts';
import { Button, IconButton } from '../controls/button.tsx';
import { Cover } from '../controls/cover.tsx';
import { FavouriteButton } from '../library/parts.tsx';
import { enqueue } from '../library/track-menu.ts';
import { useTrackDrop } from '../lists/drag.ts';
import { go, href, leave, usePlace } from '../state/router.ts';
import { useCurrentOutput, useServer } from '../state/server.ts';
import { togglePanel, usePanels } from '../state/view.ts';
import { dotted } from '../words.ts';
import { cycleRepeat, togglePlay, toggleShuffle } from './commands.ts';
import { useLibraryTrack } from './entry.ts';
import { LISTEN_LABEL, setListening, useListening } from './listen.ts';
import { OutputPicker } from './output-picker.tsx';
import { QueueModes } from './queue-tools.tsx';
import { SeekBar } from './seek-bar.tsx';
import { SignalLight } from './signal-path.tsx';
import { Volume } from './volume.tsx';
import './foot-bar.css';

function Playing({ entry }: { entry: QueueEntry }): ReactNode {
  const track = useLibraryTrack(entry);
  const expanded = usePlace((place) => place.screen === 'now-playing');
  const { artist, album } = track ?? entry.info.tags;
  const Corner = expanded ? Minimize2 : Maximize2;
  const movement = track?.work && track.movement;
  const byline = movement ? dotted(track.work, artist) : dotted(artist, album);
  return (
    <div className="playing">
      <button
        type="button"
        className="playing-cover"
        aria-label={expanded ? 'Close Now playing' : 'Open Now playing'}
        onClick={() => (expanded ? leave() : go('now-playing'))}
      >
        <Cover id={track?.coverId ?? entry.coverId} size={56} name={album} />
        <Corner aria-hidden />
      </button>
      <div aria-live="polite" aria-atomic>
        <strong className="clipped">{movement || (track?.title ?? entry.title)}</strong>
        <span className="clipped note">{track ? <a href={href('album', track.albumId)}>{byline}</a> : byline}</span>
      </div>
      {track && <FavouriteButton track={track} />}
    </div>
  );
}

function Transport(): ReactNode {
  const { playing, idle, shuffle, repeat } = useServer(
    useShallow(({ player }) => ({
      playing: player.state === 'playing',
      idle: player.queueLength === 0,
      shuffle: player.shuffle,
      repeat: player.repeat,
    })),
  );
  return (
    <div className="transport">
      <IconButton icon={Shuffle} label="Shuffle" className="order" aria-pressed={shuffle} onPress={toggleShuffle} />
      <IconButton
        icon={SkipBack}
        label="Previous"
        className="skip-back"
        disabled={idle}
        onPress={() => api.player.previous()}
      />
      <IconButton
        icon={playing ? Pause : Play}
        label={playing ? 'Pause' : 'Play'}
        className="play"
        disabled={idle}
        onPress={togglePlay}
      />
      <IconButton icon={SkipForward} label="Next" disabled={idle} onPress={() => api.player.next()} />
      <IconButton
        icon={repeat === 'one' ? Repeat1 : Repeat}
        label={`Repeat: ${repeat}`}
        className="order"
        aria-pressed={repeat !== 'off'}
        onPress={cycleRepeat}
      />
    </div>
  );
}

/** The Virtual DAC makes no sound, which a newcomer would take for a fault. */
function ListenButton(): ReactNode {
  const listening = useListening(({ stop }) => stop !== null);
  if (useCurrentOutput()?.backend !== 'virtual') return null;
  return (
    <Button
      icon={Headphones}
      className="listen"
      aria-label={LISTEN_LABEL}
      title={`The Virtual DAC is silent. ${LISTEN_LABEL}.`}
      aria-pressed={listening}
      onPress={() => setListening(!listening)}
    >
      Listen
    </Button>
  );
}

export function FootBar(): ReactNode {
  const entry = useServer((server) => server.player.entry);
  const queueOpen = usePanels((panels) => panels.queue);
  return (
    <footer className="foot-bar" aria-label="Player" {...useTrackDrop((selection) => enqueue(selection, 'last'))}>
      {entry ? (
        <Playing entry={entry} />
      ) : (
        <div className="playing">
          <Cover id={null} size={56} />
          <span className="note">Nothing is playing</span>
        </div>
      )}
      <Transport />
      <SeekBar />
      <div className="foot-signal">
        <QueueModes />
        <ListenButton />
        <SignalLight />
      </div>
      <div className="foot-output">
        <Volume />
        <OutputPicker />
        <IconButton icon={ListOrdered} label="Queue" aria-expanded={queueOpen} onPress={() => togglePanel('queue')} />
      </div>
    </footer>
  );
}
