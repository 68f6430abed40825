import { FileUp, Plus, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { EqBand } from '../../core/dsp/effects.ts';
import type { Output } from '../../core/playback/types.ts';
import { api } from '../connection/api.ts';
import { useDraft } from '../connection/use-draft.ts';
import { useQuery } from '../connection/use-query.ts';
import { Button, IconButton } from '../controls/button.tsx';
import { NumberInput, Select, SwitchSetting, type Options } from '../controls/fields.tsx';
import { chooseUpload } from '../controls/files.ts';
import { inform, warnOf } from '../state/notices.ts';
import { counted, decibels } from '../words.ts';
import { curveFrequencies, EqCurve, hasGain } from './eq-curve.tsx';
import './equaliser.css';

const MOST_BANDS = 64;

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
  { key: 'q', name: 'Q', min: 0.01, max: 100 },
] as const;

interface BandTableProps {
  bands: EqBand[];
  onChange: (index: number, changes: Partial<EqBand>) => void;
  onRemove: (index: number) => void;
}

function BandTable({ bands, onChange, onRemove }: BandTableProps): ReactNode {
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

export function Equaliser({ output: { id, profile } }: { output: Output }): ReactNode {
  const [bands, setBands] = useDraft(profile.eqBands, (eqBands) =>
    api.outputs.updateSound({ id, changes: { eqBands } }),
  );
  const frequencies = curveFrequencies(bands);
  const { data: response } = useQuery(
    ['equaliser', bands],
    async () => ({ frequencies, ...(await api.equaliser.response({ bands, frequencies })) }),
    { revision: 0, keepPrevious: true },
  );

  const change = (index: number, changes: Partial<EqBand>): void =>
    setBands(bands.with(index, { ...bands[index], ...changes }));
  const remove = (index: number): void => setBands(bands.toSpliced(index, 1));
  const add = (band: Pick<EqBand, 'frequency' | 'gainDb'>): void =>
    setBands([...bands, { type: 'peak' as const, q: 1, ...band }].slice(0, MOST_BANDS));

  function replaceBands(next: EqBand[], message: string): void {
    setBands(next);
    inform(message, { label: 'Undo', run: () => setBands(bands) });
  }

  async function importText(): Promise<void> {
    const upload = await chooseUpload('.txt,text/plain');
    if (!upload) return;
    const parsed = await api.equaliser.parse(upload);
    replaceBands(parsed.bands, `Imported ${counted(parsed.bands.length, 'band')} from ${upload.fileName}.`);
    warnOf(parsed.warnings);
  }

  const headroomDb = response?.headroomDb ?? 0;
  return (
    <div className="panel equaliser" data-enabled={profile.eqEnabled}>
      <SwitchSetting
        label="Equaliser"
        hint={
          headroomDb < -0.05
            ? `DSD stays DSD. The level is set to ${decibels(headroomDb)}, so that the boost cannot clip.`
            : 'DSD stays DSD. While it is off, the bits are untouched.'
        }
        value={profile.eqEnabled}
        onChange={(eqEnabled) => api.outputs.updateSound({ id, changes: { eqEnabled } })}
      />
      <div className="stack">
        <EqCurve bands={bands} response={response} onChange={change} onAdd={add} onRemove={remove} />
        <p className="note" id="eq-help">
          Double-click to add a band. Drag one, or use the arrow keys; Page Up and Page Down set its width.
        </p>
        {bands.length > 0 && <BandTable bands={bands} onChange={change} onRemove={remove} />}
        <div className="cluster">
          <Button icon={Plus} disabled={bands.length >= MOST_BANDS} onPress={() => add({ frequency: 1000, gainDb: 0 })}>
            Add a band
          </Button>
          <Button icon={FileUp} onPress={importText}>
            Import AutoEQ or APO text…
          </Button>
          <Button kind="quiet" disabled={bands.length === 0} onPress={() => replaceBands([], 'Removed all the bands.')}>
            Remove all
          </Button>
        </div>
      </div>
    </div>
  );
}
