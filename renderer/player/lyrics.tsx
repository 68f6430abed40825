import { useEffect, useRef, type ReactNode } from 'react';
import { Toolbar } from 'react-aria-components';
import type { QueueEntry } from '../../core/playback/types.ts';
import { api } from '../connection/api.ts';
import { useQuery } from '../connection/use-query.ts';
import { Section } from '../shell/page.tsx';
import { run } from '../state/notices.ts';
import { useServer } from '../state/server.ts';
import './lyrics.css';

/** After the listener has scrolled, the words stay put for this long. */
const HANDS_OFF_MS = 4000;

interface Line {
  seconds?: number | null;
  text: string;
}

function TimedLines({ lines }: { lines: Line[] }): ReactNode {
  const sung = useServer(({ player }) =>
    lines.findLastIndex(({ seconds }) => (seconds ?? Infinity) <= player.seconds + 0.15),
  );
  const box = useRef<HTMLDivElement>(null);
  const touchedAt = useRef(-Infinity);
  useEffect(() => {
    const line = box.current?.querySelector<HTMLElement>(`[data-line="${sung}"]`);
    if (!box.current || performance.now() - touchedAt.current < HANDS_OFF_MS) return;
    if (line || sung < 0) box.current.scrollTo({ top: line ? line.offsetTop - box.current.clientHeight * 0.35 : 0 });
  }, [sung]);
  const touch = (): number => (touchedAt.current = performance.now());

  return (
    <div className="lyrics timed" ref={box} onWheel={touch} onTouchMove={touch} onKeyDown={touch}>
      <Toolbar aria-label="Lyrics. Press a line to play from it" orientation="vertical">
        {lines.map(({ seconds, text }, index) =>
          text.trim() ? (
            <button
              key={index}
              type="button"
              dir="auto"
              data-line={index}
              aria-current={index === sung}
              onClick={() => run(api.player.seek({ seconds: Math.max(0, seconds ?? 0) }))}
            >
              {text}
            </button>
          ) : (
            <br key={index} />
          ),
        )}
      </Toolbar>
    </div>
  );
}

export function LyricsView({ entry }: { entry: QueueEntry }): ReactNode {
  const { data: lyrics } = useQuery(['lyrics', entry.info.ref, entry.key], () =>
    api.library.lyrics({ queueKey: entry.key }),
  );
  if (!lyrics) return null;
  return (
    <Section title="Lyrics">
      {lyrics.timed ? (
        <TimedLines key={entry.key} lines={lyrics.lines} />
      ) : (
        <div className="lyrics" role="region" aria-label="Lyrics" dir="auto" tabIndex={0}>
          {lyrics.lines.map(({ text }) => text).join('\n')}
        </div>
      )}
    </Section>
  );
}
