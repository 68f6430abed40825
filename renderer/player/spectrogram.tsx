import { useEffect, useRef, type ReactNode } from 'react';
import type { Spectrogram } from '../../core/library/analysis/types.ts';
import { useServer } from '../state/server.ts';
import { kilohertz } from '../words.ts';

/** From silence to full level, rising evenly in lightness. */
const RAMP = [
  [8, 7, 14],
  [30, 20, 62],
  [96, 36, 104],
  [184, 70, 92],
  [238, 146, 76],
  [252, 222, 150],
  [255, 255, 244],
];

const PALETTE = Array.from({ length: 256 }, (_, level) => {
  // Music lies in the top third of the range, which therefore gets half the colours.
  const position = (level / 256) ** 1.7 * (RAMP.length - 1);
  const stop = Math.floor(position);
  return [...RAMP[stop].map((low, part) => low + (RAMP[stop + 1][part] - low) * (position - stop)), 255];
});

function pictureOf({ columns, rows, cells, logCells }: Spectrogram, logarithmic: boolean): ImageData {
  const levels = atob(logarithmic ? logCells : cells);
  const picture = new ImageData(columns, rows);
  for (let column = 0; column < columns; column++) {
    for (let row = 0; row < rows; row++)
      picture.data.set(PALETTE[levels.charCodeAt(column * rows + row)], 4 * ((rows - 1 - row) * columns + column));
  }
  return picture;
}

function Playhead(): ReactNode {
  const fraction = useServer(({ player }) => player.seconds / (player.entry?.info.seconds || 1));
  return <i className="playhead" style={{ left: `${100 * Math.min(1, fraction)}%` }} />;
}

const LOG_MARKS_HZ = [100, 300, 1000, 3000, 10_000, 30_000, 100_000];

interface SpectrogramProps {
  spectrogram: Spectrogram;
  /** Gives each octave the same height, as the ear does. A linear scale gives most of it to what cannot be heard. */
  logarithmic: boolean;
  /** Marks where the spectrum of a likely PCM origin ends. */
  edgeHz?: number;
}

export function SpectrogramView({ spectrogram, logarithmic, edgeHz }: SpectrogramProps): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const { columns, rows, maxHz, logMinHz } = spectrogram;
  useEffect(() => {
    if (spectrogram.columns > 0)
      canvas.current?.getContext('2d')?.putImageData(pictureOf(spectrogram, logarithmic), 0, 0);
  }, [spectrogram, logarithmic]);

  const step = maxHz > 50_000 ? 20_000 : maxHz > 25_000 ? 10_000 : 5000;
  const marks = logarithmic
    ? LOG_MARKS_HZ.filter((hz) => hz <= maxHz)
    : Array.from({ length: Math.floor(maxHz / step) + 1 }, (_, index) => index * step);
  const height = (hz: number): string =>
    `${100 * (logarithmic ? Math.log(hz / logMinHz) / Math.log(maxHz / logMinHz) : hz / maxHz)}%`;
  return (
    <div className="spectrogram" role="img" aria-label={`Spectrogram of the track, up to ${kilohertz(maxHz)}`}>
      <canvas ref={canvas} width={columns} height={rows} />
      {marks.map((hz) => (
        <span key={hz} style={{ bottom: height(hz) }}>
          {hz < 1000 ? `${hz} Hz` : kilohertz(hz)}
        </span>
      ))}
      {edgeHz && <i className="edge" style={{ bottom: height(edgeHz) }} />}
      <Playhead />
    </div>
  );
}
