import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { EqBand } from '../../../core/dsp/effects.ts';
import { IconButton } from '../../controls/button.tsx';
import { NumberInput, Select, type Options } from '../../controls/fields.tsx';
import { hasGain } from '../eq-curve.tsx';

const TYPES: Options<EqBand['type']> = [
  ['peak', 'Peak'],
  ['low-shelf', 'Low shelf'],
  ['high-shelf', 'High shelf'],
  ['low-pass', 'Low pass'],
  ['high-pass', 'High pass'],
  ['notch', 'Notch'],
];

const NUMBERS = [
  { key: 'frequency', name: 'Frequency (Hz)', min: 1, max: 100_000 },
  { key: 'gainDb', name: 'Gain (dB)', min: -60, max: 30 },
  { key: 'q', name: 'Sharpness (Q)', min: 0.01, max: 100 },
] as const;

interface BandTableProps {
  bands: EqBand[];
  onChange: (index: number, changes: Partial<EqBand>) => void;
  onRemove: (index: number) => void;
}

export function BandTable({ bands, onChange, onRemove }: BandTableProps): ReactNode {
  return (
    <table className="eq-bands">
      <thead>
        <tr>
          {['Band', 'Type', ...NUMBERS.map(({ name }) => name)].map((name) => (
            <th key={name} scope="col">
              {name}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {bands.map((band, index) => (
          <tr key={index}>
            <th scope="row">{index + 1}</th>
            <td>
              <Select
                label={`Type of band ${index + 1}`}
                value={band.type}
                options={TYPES}
                onChange={(type) => onChange(index, { type })}
              />
            </td>
            {NUMBERS.map(({ key, name, min, max }) => (
              <td key={key}>
                <NumberInput
                  label={`${name} of band ${index + 1}`}
                  value={band[key]}
                  min={min}
                  max={max}
                  step={0.1}
                  disabled={key === 'gainDb' && !hasGain(band)}
                  onLeaveOnly
                  onChange={(value) => value !== undefined && onChange(index, { [key]: value })}
                />
              </td>
            ))}
            <td>
              <IconButton icon={X} label={`Remove band ${index + 1}`} onPress={() => onRemove(index)} />
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
