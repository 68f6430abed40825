import { useRef, type KeyboardEvent, type MouseEvent, type ReactNode } from 'react';
import type { EqBand } from '../../core/dsp/effects.ts';
import { clamp } from '../clamp.ts';
import { decibels } from '../words.ts';

const LOW_HZ = 20;
const HIGH_HZ = 20_000;
const RANGE_DB = 18;
const SEMITONE = 2 ** (1 / 12);
const MARKS_HZ = [50, 100, 200, 500, 1000, 2000, 5000, 10_000];
const MARKS_DB = [-12, -6, 0, 6, 12];

/** Positions are percentages of the plot. */
const xOf = (hz: number): number => (100 * Math.log(hz / LOW_HZ)) / Math.log(HIGH_HZ / LOW_HZ);
const hzAt = (x: number): number => LOW_HZ * (HIGH_HZ / LOW_HZ) ** (x / 100);
const yOf = (db: number): number => 50 - (50 * db) / RANGE_DB;
const tidy = (value: number): number => Number(value.toPrecision(3));

export const SWEEP: number[] = Array.from({ length: 301 }, (_, step) => hzAt(step / 3));

/** The bands' own frequencies are among them, so that a narrow one shows its full depth. */
export function curveFrequencies(bands: EqBand[]): number[] {
  return [...SWEEP, ...bands.map(({ frequency }) => frequency)].sort((a, b) => a - b);
}

export function hasGain({ type }: EqBand): boolean {
  return type === 'peak' || type.endsWith('shelf');
}

function pointsOf(frequencies: number[], db: number[]): string {
  // A notch's depth has no end, and JSON has no word for that.
  return frequencies.map((hz, index) => `${xOf(hz)},${clamp(yOf(db[index] ?? -Infinity), -5, 105)}`).join(' ');
}

function nudged(band: EqBand, key: string): Partial<EqBand> | undefined {
  const tune = (ratio: number): Partial<EqBand> => ({
    frequency: tidy(clamp(band.frequency * ratio, LOW_HZ, HIGH_HZ)),
  });
  const lift = (db: number): Partial<EqBand> =>
    hasGain(band) ? { gainDb: tidy(clamp(band.gainDb + db, -60, 30)) } : {};
  const sharpen = (ratio: number): Partial<EqBand> => ({ q: tidy(clamp(band.q * ratio, 0.1, 100)) });
  return {
    ArrowLeft: tune(1 / SEMITONE),
    ArrowRight: tune(SEMITONE),
    ArrowUp: lift(0.5),
    ArrowDown: lift(-0.5),
    PageUp: sharpen(1.25),
    PageDown: sharpen(0.8),
  }[key];
}

export interface CurveLine {
  kind: 'filter' | 'together';
  db: number[];
}

interface EqCurveProps {
  bands: EqBand[];
  response: { frequencies: number[]; db: number[] } | undefined;
  /** Drawn behind the bands' own curve, at each of `SWEEP`. */
  lines: CurveLine[];
  onChange: (index: number, changes: Partial<EqBand>) => void;
  onAdd: (band: Pick<EqBand, 'frequency' | 'gainDb'>) => void;
  onRemove: (index: number) => void;
}

export function EqCurve({ bands, response, lines, onChange, onAdd, onRemove }: EqCurveProps): ReactNode {
  const plot = useRef<HTMLDivElement>(null);

  function pointed({ clientX, clientY }: MouseEvent): Pick<EqBand, 'frequency' | 'gainDb'> {
    const { left, top, width, height } = plot.current!.getBoundingClientRect();
    return {
      frequency: tidy(hzAt(100 * clamp((clientX - left) / width, 0, 1))),
      gainDb: Math.round(10 * RANGE_DB * (1 - 2 * clamp((clientY - top) / height, 0, 1))) / 10,
    };
  }

  function onKeyDown(event: KeyboardEvent, index: number): void {
    const changes = nudged(bands[index], event.key);
    if (changes) onChange(index, changes);
    else if (event.key === 'Delete' || event.key === 'Backspace') onRemove(index);
    else return;
    event.preventDefault();
  }

  const points = response && pointsOf(response.frequencies, response.db);
  return (
    <div
      className="eq-curve"
      ref={plot}
      onDoubleClick={(event) => event.target === plot.current && onAdd(pointed(event))}
    >
      <svg viewBox="0 0 100 100" preserveAspectRatio="none" aria-hidden>
        <path
          className="grid"
          d={[...MARKS_HZ.map((hz) => `M${xOf(hz)} 0V100`), ...MARKS_DB.map((db) => `M0 ${yOf(db)}H100`)].join('')}
        />
        {points && <polygon points={`0,50 ${points} 100,50`} />}
        {lines.map(({ kind, db }, index) => (
          <polyline key={index} className={kind} points={pointsOf(SWEEP, db)} />
        ))}
        {points && <polyline points={points} />}
      </svg>
      {MARKS_HZ.map((hz) => (
        <span key={hz} className="hz" style={{ left: `${xOf(hz)}%` }} aria-hidden>
          {hz < 1000 ? hz : `${hz / 1000}k`}
        </span>
      ))}
      {MARKS_DB.map((db) => (
        <span key={db} className="db" style={{ top: `${yOf(db)}%` }} aria-hidden>
          {db > 0 ? `+${db}` : String(db).replace('-', '−')}
        </span>
      ))}
      {bands.map((band, index) => (
        <div
          key={index}
          className="eq-handle"
          role="slider"
          tabIndex={0}
          aria-label={`Band ${index + 1}`}
          aria-describedby="eq-help"
          aria-valuemin={-60}
          aria-valuemax={30}
          aria-valuenow={band.gainDb}
          aria-valuetext={`${band.frequency} Hz, ${hasGain(band) ? decibels(band.gainDb) : band.type}, Q ${band.q}`}
          style={{
            left: `${clamp(xOf(band.frequency), 0, 100)}%`,
            top: `${clamp(yOf(hasGain(band) ? band.gainDb : 0), 0, 100)}%`,
          }}
          onKeyDown={(event) => onKeyDown(event, index)}
          onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
          onPointerMove={(event) => {
            if (!event.currentTarget.hasPointerCapture(event.pointerId)) return;
            const { frequency, gainDb } = pointed(event);
            onChange(index, hasGain(band) ? { frequency, gainDb } : { frequency });
          }}
        >
          {index + 1}
        </div>
      ))}
    </div>
  );
}
