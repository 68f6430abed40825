import { useMemo, useState, type CSSProperties, type KeyboardEvent, type PointerEvent, type ReactNode } from 'react';
import { clamp } from '../clamp.ts';
import { api } from '../connection/api.ts';
import { useDraft } from '../connection/use-draft.ts';
import { useWidth } from '../lists/use-width.ts';
import { run } from '../state/notices.ts';
import { useServer } from '../state/server.ts';
import { clock } from '../words.ts';
import { seekBy } from './commands.ts';
import { useAnalysis } from './entry.ts';
import './seek-bar.css';

const HEIGHT = 26;
const BAR_PITCH = 3;
const KEY_STEPS: Record<string, number> = {
  ArrowLeft: -5,
  ArrowDown: -5,
  ArrowRight: 5,
  ArrowUp: 5,
  PageDown: -30,
  PageUp: 30,
};

/** An SVG path of upright bars, or of a plain line while there is no waveform. */
function barsOf(peaks: number[] | undefined, width: number): string {
  const loudest = Math.max(0, ...(peaks ?? []));
  if (!peaks || loudest === 0) return `M0 ${HEIGHT / 2}H${width}`;
  const count = Math.floor(width / BAR_PITCH);
  return Array.from({ length: count }, (_, bar) => {
    const from = Math.floor((bar * peaks.length) / count);
    const slice = peaks.slice(from, Math.max(from + 1, Math.floor(((bar + 1) * peaks.length) / count)));
    const height = Math.max(2, (HEIGHT * Math.max(...slice)) / loudest);
    return `M${bar * BAR_PITCH + 1} ${((HEIGHT - height) / 2).toFixed(1)}v${height.toFixed(1)}`;
  }).join('');
}

export function SeekBar(): ReactNode {
  const entry = useServer((server) => server.player.entry);
  const heard = useServer((server) => server.player.seconds);
  const [position, seek] = useDraft(heard, (seconds) => api.player.seek({ seconds }));
  /** Where the pointer holds it. The music moves only when it lets go. */
  const [held, setHeld] = useState<number>();
  const [track, setTrack] = useState<HTMLElement | null>(null);
  const width = useWidth(track);
  const peaks = useAnalysis(entry).data?.waveform;
  const bars = useMemo(() => barsOf(peaks, width), [peaks, width]);

  const length = entry?.info.seconds ?? 0;
  const seconds = Math.min(held ?? position, length);

  function pointedAt({ clientX, currentTarget }: PointerEvent): number {
    return length * clamp((clientX - currentTarget.getBoundingClientRect().left) / width, 0, 1);
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (!Object.hasOwn(KEY_STEPS, event.key)) return;
    event.preventDefault();
    run(seekBy(KEY_STEPS[event.key]));
  }

  return (
    <div className="seek-bar" style={{ '--played': `${length > 0 ? (100 * seconds) / length : 0}%` } as CSSProperties}>
      <span aria-hidden>{entry && clock(seconds)}</span>
      <div
        className="waveform"
        ref={setTrack}
        onPointerDown={(event) => {
          if (!entry || event.button !== 0) return;
          event.currentTarget.setPointerCapture(event.pointerId);
          setHeld(pointedAt(event));
        }}
        onPointerMove={(event) => held !== undefined && setHeld(pointedAt(event))}
        onPointerUp={(event) => held !== undefined && seek(pointedAt(event))}
        onLostPointerCapture={() => setHeld(undefined)}
      >
        {['ahead', 'played'].map((part) => (
          <svg key={part} className={part} height={HEIGHT} aria-hidden>
            <path d={bars} />
          </svg>
        ))}
        <input
          type="range"
          aria-label="Position"
          aria-valuetext={`${clock(seconds)} of ${clock(length)}`}
          max={length}
          step="any"
          value={seconds}
          disabled={!entry}
          onKeyDown={onKeyDown}
          onChange={({ target }) => seek(target.valueAsNumber)}
        />
      </div>
      <span aria-hidden>{entry && clock(length)}</span>
    </div>
  );
}
