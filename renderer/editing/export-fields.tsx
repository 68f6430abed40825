import type { ReactNode } from 'react';
import type { api } from '../connection/api.ts';
import { NumberField, SelectField, type Options } from '../controls/fields.tsx';
import { kilohertz } from '../words.ts';

type Request = Parameters<typeof api.export>[0];

export interface ExportChoices {
  container: Request['container'];
  options: Request['options'];
}

const FORMATS = {
  flac: 'FLAC',
  wav: 'WAV',
  dsf: 'DSF',
  dff: 'DFF',
  'flac dop': 'DSD as DoP in FLAC',
  'wav dop': 'DSD as DoP in WAV',
};

const offered = <T extends number>(first: string, values: T[], name: (value: T) => string): Options<T | undefined> => [
  [undefined, first],
  ...values.map((value) => [value, name(value)] as const),
];

const RATES = offered('Automatic', [44_100, 48_000, 88_200, 96_000, 176_400, 192_000, 352_800, 384_000], kilohertz);
const DEPTHS = offered('Automatic', [16, 24, 32] as (16 | 24 | 32)[], (bits) => `${bits}-bit`);
const DSD_RATES = offered(
  'As recorded',
  [64, 128, 256, 512] as (64 | 128 | 256 | 512)[],
  (multiple) => `DSD${multiple}`,
);
export const CORNERS = offered('Automatic', [24_000, 30_000, 40_000, 50_000, 70_000, 100_000], kilohertz);

const DITHERS: Options<Request['options']['dither']> = [
  [undefined, 'Automatic'],
  ['tpdf', 'Even noise (TPDF)'],
  ['shaped', 'Noise moved out of hearing'],
  ['none', 'None'],
];

export function ExportFields({
  choices,
  onChange,
}: {
  choices: ExportChoices;
  onChange: (choices: ExportChoices) => void;
}): ReactNode {
  const { container, options } = choices;
  const set = (changes: Request['options']): void => onChange({ container, options: { ...options, ...changes } });
  const isDsd = options.dop || container === 'dsf' || container === 'dff';

  function setFormat(format: string): void {
    const [next, dop] = format.split(' ');
    const { gainDb, fadeInSeconds, fadeOutSeconds } = options;
    onChange({
      container: next as Request['container'],
      options: { gainDb, fadeInSeconds, fadeOutSeconds, dop: dop ? true : undefined },
    });
  }

  return (
    <div className="field-grid thirds">
      <SelectField
        label="Format"
        value={options.dop ? `${container} dop` : container}
        options={Object.entries(FORMATS)}
        hint={options.dop ? 'DoP wraps the DSD bits, unchanged, for players that take only PCM files.' : undefined}
        onChange={setFormat}
      />
      {isDsd ? (
        <SelectField label="DSD rate" value={options.dsd} options={DSD_RATES} onChange={(dsd) => set({ dsd })} />
      ) : (
        <>
          <SelectField
            label="Rate"
            hint="Samples a second. 44.1 kHz is a CD’s."
            value={options.rate}
            options={RATES}
            onChange={(rate) => set({ rate })}
          />
          <SelectField
            label="Depth"
            hint="Bits in each sample. 16 is a CD’s."
            value={options.bits}
            options={DEPTHS}
            onChange={(bits) => set({ bits })}
          />
          <SelectField
            label="Rounding"
            hint="Dither: a trace of noise that keeps rounding from distorting."
            value={options.dither}
            options={DITHERS}
            onChange={(dither) => set({ dither })}
          />
          <SelectField
            label="Filter DSD noise above"
            hint="The filter’s corner. DSD holds noise far above hearing."
            value={options.cornerHz}
            options={CORNERS}
            onChange={(cornerHz) => set({ cornerHz })}
          />
        </>
      )}
      <SelectField
        label="Level"
        value={options.gainDb === 'auto'}
        options={[
          [false, 'By the gain'],
          [true, 'As loud as fits'],
        ]}
        onChange={(auto) => set({ gainDb: auto ? 'auto' : undefined })}
      />
      <NumberField
        label="Gain (dB)"
        value={options.gainDb === 'auto' ? undefined : options.gainDb}
        disabled={options.gainDb === 'auto'}
        min={-120}
        max={24}
        step={0.1}
        placeholder="0"
        onChange={(gainDb) => set({ gainDb })}
      />
      {(['In', 'Out'] as const).map((end) => (
        <NumberField
          key={end}
          label={`Fade ${end.toLowerCase()} (seconds)`}
          value={options[`fade${end}Seconds`]}
          min={0}
          max={600}
          step={0.1}
          placeholder="0"
          onChange={(seconds) => set({ [`fade${end}Seconds`]: seconds })}
        />
      ))}
    </div>
  );
}
