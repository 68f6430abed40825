import type { ReactNode } from 'react';
import type { QueueEntry } from '../../core/playback/types.ts';
import { api } from '../connection/api.ts';
import { queries } from '../connection/queries.ts';
import { useAnswer } from '../connection/use-query.ts';
import { Button } from '../controls/button.tsx';
import { Cover } from '../controls/cover.tsx';
import { Section } from '../shell/page.tsx';
import { run } from '../state/notices.ts';
import { useServer } from '../state/server.ts';
import { togglePanel } from '../state/view.ts';
import { clock, dotted } from '../words.ts';

/** The movements of a work would all look alike with their ends cut off, so the work goes on the second line. */
export function EntryLines({ entry: { title, info } }: { entry: QueueEntry }): ReactNode {
  const [, work, movement = title] = (info.tags.composer && /^(.+?): (.+)$/.exec(title)) || [];
  return (
    <>
      <span className="clipped track-title" title={title}>
        {movement}
      </span>
      <span className="clipped note">{dotted(work, info.tags.artist)}</span>
    </>
  );
}

const MOST_UP_NEXT = 6;

export function UpNext(): ReactNode {
  const index = useServer((server) => server.player.index);
  const { data } = useAnswer(queries.queue.page, { offset: index + 1, limit: MOST_UP_NEXT }, { keepPrevious: true });
  if (!data?.items.length) return null;
  return (
    <Section
      title="Up next"
      actions={
        <Button kind="quiet" onPress={() => togglePanel('queue')}>
          The whole queue
        </Button>
      }
    >
      <ol className="up-next">
        {data.items.map((entry) => (
          <li key={entry.key}>
            <button type="button" className="queue-entry" onClick={() => run(api.queue.jump({ key: entry.key }))}>
              <Cover id={entry.coverId} size={38} name={entry.info.tags.album} />
              <span>
                <EntryLines entry={entry} />
              </span>
              <span className="note">{clock(entry.info.seconds)}</span>
            </button>
          </li>
        ))}
      </ol>
    </Section>
  );
}
