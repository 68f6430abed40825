import type { ReactNode } from 'react';
import type { Meters } from '../../core/playback/types.ts';
import { Figure } from '../controls/feedback.tsx';
import { Levels, useMeters } from '../player/meters.tsx';
import { counted, dsdName, kilohertz } from '../words.ts';
import { ListenSwitch } from './switches.tsx';

const LOCKS = { dsd: 'Locked to DSD', pcm: 'Receiving PCM', nothing: 'No signal' };

function Verdict({ check }: { check: Meters['check'] }): ReactNode {
  if (check && check.wrongBytes > 0)
    return <p className="callout bad">Differs from the file in {counted(check.wrongBytes, 'byte')}.</p>;
  if (check && check.equalBytes > 0)
    return (
      <p className="callout good">Equal to the file: {counted(check.equalBytes, 'byte')} compared, and none wrong.</p>
    );
  return (
    <p className="callout">
      While a track plays untouched, what arrives here is compared with a separate reading of its file.
    </p>
  );
}

/** The front panel of the built-in receiver. */
export function VirtualDacPanel(): ReactNode {
  const meters = useMeters();
  const { receiving = 'nothing', rate = 0, lockDrops = 0, check = null } = meters ?? {};
  return (
    <div className="panel padded stack receiver">
      <dl className="figures">
        <Figure label="Lock">
          <span className={`light ${{ dsd: 'bit-perfect', pcm: 'converted', nothing: '' }[receiving]}`} />
          {LOCKS[receiving]}
        </Figure>
        <Figure label="Rate">
          {receiving === 'nothing'
            ? '–'
            : receiving === 'dsd'
              ? `${dsdName(rate)} · ${rate / 1e6} MHz`
              : kilohertz(rate)}
        </Figure>
        <Figure label="Locks lost">{lockDrops}</Figure>
      </dl>
      <Levels meters={meters} />
      <Verdict check={check} />
      <ListenSwitch />
    </div>
  );
}
