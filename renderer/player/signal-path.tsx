import { Check, CircleDashed } from 'lucide-react';
import type { ReactNode } from 'react';
import type { SignalPath } from '../../core/playback/types.ts';
import { Flyout } from '../controls/flyout.tsx';
import { useServer } from '../state/server.ts';
import { usePanels } from '../state/view.ts';
import { counted, dotted } from '../words.ts';
import './signal-path.css';

const LIGHTS: Record<SignalPath['light'], [name: string, meaning: string]> = {
  'bit-perfect': ['Bit-perfect', 'The output is sent the recording’s own bits.'],
  converted: ['Converted', 'The audio is changed on its way. Each step says why.'],
  shared: ['Shared with the system', 'The system mixes it with other sounds, and may change it.'],
};

export function SignalSteps({ route }: { route: SignalPath }): ReactNode {
  const underruns = useServer((server) => server.player.underruns);
  return (
    <>
      <ol className={`signal-steps ${route.light}`}>
        {route.steps.map(({ title, detail, altersAudio, proved }, index) => (
          <li key={index} className={altersAudio ? 'alters' : undefined}>
            <strong>
              {title}
              {altersAudio && <span className="spoken"> (changes the audio)</span>}
            </strong>
            <span className={proved ? 'proof proved' : 'proof'}>
              {proved ? <Check aria-hidden /> : <CircleDashed aria-hidden />}
              {proved ? 'Proved' : 'Assumed'}
            </span>
            <p className="note">{detail}</p>
          </li>
        ))}
      </ol>
      {underruns > 0 && (
        <p className="callout warn">
          The sound dropped out {counted(underruns, 'time')}. A longer buffer, under Outputs, prevents that.
        </p>
      )}
    </>
  );
}

export function lightName(route: SignalPath): string {
  return LIGHTS[route.light][0];
}

/** What is being done to the sound, so that the foot bar does not read the same with it and without it. */
function effectsOf(route: SignalPath | null): string[] {
  return (
    route?.steps.filter(({ kind, altersAudio }) => kind === 'effect' && altersAudio).map(({ title }) => title) ?? []
  );
}

/** The foot bar has room for about one word. A gain beside the equaliser is mostly its headroom, and gives way. */
function inShort(effects: string[]): string {
  if (effects.length > 1) return counted(effects.length, 'effect');
  return effects[0].replace(/^Gain (.*, )?/, '').replace(/^-/, '−');
}

/** The format and the one light, which open the signal path. */
export function SignalLight(): ReactNode {
  const route = useServer((server) => server.player.route);
  const open = usePanels((panels) => panels.signalPath);
  const effects = effectsOf(route);
  const chip = effects.length > 0 && inShort(effects);
  return (
    <Flyout
      label="Signal path"
      open={open}
      onOpenChange={(signalPath) => usePanels.setState({ signalPath })}
      placement="top end"
      trigger={(props) => (
        <button
          type="button"
          className="signal-light"
          title={route ? dotted(lightName(route), ...effects) : 'Signal path'}
          aria-label={`Signal path: ${route ? [route.summary, chip, lightName(route)].filter(Boolean).join(', ') : 'nothing is playing'}`}
          {...props}
        >
          <span className={`light ${route?.light ?? ''}`} />
          <span className="clipped">{route?.summary ?? 'Signal path'}</span>{' '}
          {chip && <span className="effects">{chip}</span>}
        </button>
      )}
    >
      <div>
        <p className="eyebrow">Signal path</p>
        <h2>{route ? lightName(route) : 'Nothing is playing'}</h2>
        <p className="note">
          {route ? LIGHTS[route.light][1] : 'Play something to see each step from the file to the output.'}
        </p>
      </div>
      {route && <SignalSteps route={route} />}
    </Flyout>
  );
}
