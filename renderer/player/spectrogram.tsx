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
  const position = (level / 256) * (RAMP.length - 1);
  const stop = Math.floor(position);
  return [...RAMP[stop].map((low, part) => low + (RAMP[stop + 1][part] - low) * (position - stop)), 255];
});

function pictureOf({ columns, rows, cells }: Spectrogram): ImageData {
  const levels = atob(cells);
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

/** `edgeHz` marks where the spectrum of a likely PCM origin ends. */
export function SpectrogramView({ spectrogram, edgeHz }: { spectrogram: Spectrogram; edgeHz?: number }): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const { columns, rows, maxHz } = spectrogram;
  useEffect(() => {
    if (spectrogram.columns > 0) canvas.current?.getContext('2d')?.putImageData(pictureOf(spectrogram), 0, 0);
  }, [spectrogram]);

  const step = maxHz > 50_000 ? 20_000 : maxHz > 25_000 ? 10_000 : 5000;
  const marks = Array.from({ length: Math.floor(maxHz / step) + 1 }, (_, index) => index * step);
  const height = (hz: number): string => `${(100 * hz) / maxHz}%`;
  return (
    <div className="spectrogram" role="img" aria-label={`Spectrogram of the track, up to ${kilohertz(maxHz)}`}>
      <canvas ref={canvas} width={columns} height={rows} />
      {marks.map((hz) => (
        <span key={hz} style={{ bottom: height(hz) }}>
          {kilohertz(hz)}
        </span>
      ))}
      {edgeHz && <i className="edge" style={{ bottom: height(edgeHz) }} />}
      <Playhead />
    </div>
  );
}
