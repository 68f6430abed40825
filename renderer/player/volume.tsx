import { Lock, Volume2, VolumeX } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { api } from '../connection/api.ts';
import { useDraft } from '../connection/use-draft.ts';
import { IconButton } from '../controls/button.tsx';
import { Slider } from '../controls/fields.tsx';
import { Flyout } from '../controls/flyout.tsx';
import { href } from '../state/router.ts';
import { isLocal, useCurrentOutput, useServer } from '../state/server.ts';
import { decibels } from '../words.ts';
import { toggleMute } from './commands.ts';

const SLIDER_FLOOR_DB = -70;

function FixedVolume({ reason }: { reason: string }): ReactNode {
  const [open, setOpen] = useState(false);
  const output = useCurrentOutput();
  return (
    <Flyout
      label="Fixed volume"
      open={open}
      onOpenChange={setOpen}
      placement="top end"
      trigger={(props) => (
        <button type="button" className="signal-light fixed-volume" title={reason} {...props}>
          <Lock aria-hidden />
          Fixed volume
        </button>
      )}
    >
      <h2>The volume is fixed</h2>
      <p className="prose">{reason}</p>
      {isLocal() && output && (
        <a className="button" href={href('outputs', output.id, 'sound')} onClick={() => setOpen(false)}>
          Change this in the output’s settings
        </a>
      )}
    </Flyout>
  );
}

export function Volume(): ReactNode {
  const { db, fixedBecause } = useServer((server) => server.player.volume);
  const [level, setLevel] = useDraft(db, (next) => api.player.setVolume({ db: next }));
  const muted = useCurrentOutput()?.profile.muted ?? false;
  const mute = <IconButton icon={muted ? VolumeX : Volume2} label="Mute" aria-pressed={muted} onPress={toggleMute} />;
  if (fixedBecause)
    return (
      <span className="volume fixed">
        {mute}
        <FixedVolume reason={fixedBecause} />
      </span>
    );
  return (
    <span className="volume">
      {mute}
      <Slider
        label="Volume"
        min={SLIDER_FLOOR_DB}
        max={0}
        step={0.5}
        value={level}
        text={decibels(level)}
        onChange={setLevel}
      />
    </span>
  );
}
