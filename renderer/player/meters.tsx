import type { ReactNode } from 'react';
import type { Meters } from '../../core/playback/types.ts';
import { clamp } from '../clamp.ts';
import { api } from '../connection/api.ts';
import { useStream } from '../connection/use-stream.ts';
import { decibels } from '../words.ts';
import './meters.css';

const FLOOR_DB = -60;
const MARKS_DB = [-60, -48, -36, -24, -12, -6, 0];
const SILENT_PAIR = [FLOOR_DB, FLOOR_DB];
const CHANNEL_NAMES: Record<number, string[]> = {
  1: ['M'],
  2: ['L', 'R'],
  5: ['L', 'R', 'C', 'Ls', 'Rs'],
  6: ['L', 'R', 'C', 'LFE', 'Ls', 'Rs'],
};

const openMeters = api.player.meters;

export function useMeters(): Meters | undefined {
  return useStream(openMeters);
}

const along = (db: number): string => `${100 * clamp(1 - db / FLOOR_DB, 0, 1)}%`;

/** For each channel, a bar for the average level and a tick for the peak. */
export function Levels({ meters }: { meters: Meters | undefined }): ReactNode {
  const { peakDb, rmsDb } = meters?.peakDb.length ? meters : { peakDb: SILENT_PAIR, rmsDb: SILENT_PAIR };
  return (
    <div className="levels">
      {peakDb.map((peak, channel) => {
        const name = CHANNEL_NAMES[peakDb.length]?.[channel] ?? channel + 1;
        const reading = peak > FLOOR_DB ? decibels(peak) : 'Silent';
        return (
          <div
            key={channel}
            role="meter"
            aria-label={`Level ${name}`}
            aria-valuemin={FLOOR_DB}
            aria-valuemax={0}
            aria-valuenow={clamp(Math.round(peak), FLOOR_DB, 0)}
            aria-valuetext={reading}
          >
            <span>{name}</span>
            <div className="level">
              <i style={{ width: along(rmsDb[channel]) }} />
              <b style={{ left: along(peak) }} />
            </div>
            <span>{reading}</span>
          </div>
        );
      })}
      <div aria-hidden>
        <span />
        <div className="level-scale">
          {MARKS_DB.map((db) => (
            <span key={db} style={{ left: along(db) }}>
              {String(db).replace('-', '−')}
            </span>
          ))}
        </div>
      </div>
    </div>
  );
}
