import { Check, CircleDashed } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Output } from '../../core/playback/types.ts';
import { channelLayout } from '../words.ts';
import { couldTakeDsd, TRANSPORT_NAMES, TRANSPORTS, whyNoDsd } from './describe.ts';

const USUAL_RATES = [44_100, 48_000, 88_200, 96_000, 176_400, 192_000, 352_800, 384_000];
const USUAL_BITS = [16, 24, 32];
const DSD_MULTIPLES = [64, 128, 256, 512, 1024];

const MARKS = {
  yes: <Check role="img" aria-label="Yes" />,
  unconfirmed: <CircleDashed role="img" aria-label="Possible, not confirmed" />,
  no: <span className="spoken">No</span>,
};

interface GridProps {
  label: string;
  columns: string[];
  rows: [name: string, cells: (keyof typeof MARKS)[]][];
}

function Grid({ label, columns, rows }: GridProps): ReactNode {
  return (
    <div className="capabilities" role="group" aria-label={label} tabIndex={0}>
      <table>
        <thead>
          <tr>
            {[label, ...columns].map((name) => (
              <th key={name} scope="col">
                {name}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map(([name, cells]) => (
            <tr key={name}>
              <th scope="row">{name}</th>
              {cells.map((cell, index) => (
                <td key={index} className={cell}>
                  {MARKS[cell]}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

const merged = (...lists: number[][]): number[] => [...new Set(lists.flat())].sort((a, b) => a - b);

/** What the output was found to take. */
export function Capabilities({ output }: { output: Output }): ReactNode {
  const { bitsByRate, possible, profile, channels } = output;
  const rates = merged(USUAL_RATES, output.rates);
  return (
    <div className="panel padded stack">
      <Grid
        label="PCM, kHz"
        columns={rates.map((rate) => String(rate / 1000))}
        rows={merged(USUAL_BITS, output.bits).map((bits) => [
          `${bits}-bit`,
          rates.map((rate) => (bitsByRate[rate]?.includes(bits) ? 'yes' : 'no')),
        ])}
      />
      {couldTakeDsd(output) && (
        <Grid
          label="DSD"
          columns={DSD_MULTIPLES.map(String)}
          rows={TRANSPORTS.filter((transport) => possible[transport].length > 0).map((transport) => [
            TRANSPORT_NAMES[transport],
            DSD_MULTIPLES.map((multiple) => {
              if (!possible[transport].includes(multiple)) return 'no';
              return multiple <= profile.confirmed[transport] ? 'yes' : 'unconfirmed';
            }),
          ])}
        />
      )}
      <p className="note">
        {channels.length > 0 && `Channels: ${channels.map(channelLayout).join(', ')}. `}
        {couldTakeDsd(output)
          ? 'A dashed ring means that the link could carry it, but the DAC is not confirmed to understand it.'
          : whyNoDsd(output)}
      </p>
    </div>
  );
}
