import { Play } from 'lucide-react';
import type { ReactNode } from 'react';
import type { TrackSelection, Work, WorkDetail } from '../../core/library/types.ts';
import { BookletLink } from '../booklet/booklet-link.tsx';
import { queries } from '../connection/queries.ts';
import { useAnswer } from '../connection/use-query.ts';
import { Button } from '../controls/button.tsx';
import { Pending } from '../controls/feedback.tsx';
import { MenuButton } from '../controls/menu.tsx';
import { rowsOf } from '../lists/rows.ts';
import { playNow } from '../player/commands.ts';
import { PageHead, Section } from '../shell/page.tsx';
import { href } from '../state/router.ts';
import { useRemembered } from '../state/view.ts';
import { counted, dotted, duration } from '../words.ts';
import { performersOf } from './credits.tsx';
import { formatName, NameLinks } from './parts.tsx';
import { Tile } from './tile.tsx';
import { ALBUM_COLUMNS } from './track-cells.tsx';
import { itself, TrackList } from './track-list.tsx';
import { selectionMenu } from './track-menu.ts';

const FEW_WORKS = 12;

interface WorkTilesProps {
  title: string;
  works: Work[];
  withComposer?: boolean;
  /** Leads to this person's recordings of each work. */
  performer?: string;
}

export function WorkTiles({ title: heading, works, withComposer, performer }: WorkTilesProps): ReactNode {
  const [all, setAll] = useRemembered(`all of ${heading} ${performer ?? works[0]?.composer}`, false);
  if (works.length === 0) return null;
  const more = works.length > FEW_WORKS && (
    <Button kind="quiet" aria-expanded={all} onPress={() => setAll(!all)}>
      {all ? 'Fewer' : `All ${counted(works.length, 'work')}`}
    </Button>
  );
  return (
    <Section title={heading} actions={more}>
      <div className="tiles">
        {works
          .slice(0, all ? undefined : FEW_WORKS)
          .map(({ composer, title, coverId, movementCount, recordingCount }) => (
            <Tile
              key={`${composer}\n${title}`}
              href={href('work', composer, title, ...(performer ? [performer] : []))}
              coverId={coverId}
              title={title}
              detail={dotted(
                withComposer ? composer : counted(movementCount, 'movement'),
                counted(recordingCount, 'recording'),
              )}
              tracks={{ kind: 'work', composer, title }}
            />
          ))}
      </div>
    </Section>
  );
}

function Recording({ work, recording }: { work: string; recording: WorkDetail['recordings'][number] }): ReactNode {
  const { album, versionId, credits, movements } = recording;
  const selection: TrackSelection = { kind: 'tracks', ids: movements.map(({ id }) => id) };
  const performers = performersOf(credits);
  const seconds = movements.reduce((sum, movement) => sum + movement.seconds, 0);
  return (
    <section className="section recording" aria-label={`${album.artist}, ${album.title}`}>
      <div className="section-head">
        <Tile
          href={href('album', album.id)}
          coverId={album.coverId}
          size={72}
          title={performers.join(', ') || album.artist}
          detail={album.title}
          more={dotted(
            movements[0].originalDate?.slice(0, 4) ?? album.year,
            formatName(album.format),
            duration(seconds),
          )}
          tracks={selection}
        />
        <div className="cluster">
          <Button icon={Play} onPress={() => playNow(selection)}>
            Play
          </Button>
          <BookletLink albumId={album.id} versionId={versionId} work={work} />
          <MenuButton menu={() => selectionMenu(selection, { coverId: album.coverId })} />
        </div>
      </div>
      <TrackList
        label="Movements"
        rows={rowsOf(movements)}
        trackOf={itself}
        whole={selection}
        columns={ALBUM_COLUMNS}
        headings={new Map()}
      />
    </section>
  );
}

export function WorkPage({ composer, title, person }: { composer: string; title: string; person?: string }): ReactNode {
  const { data: work, error } = useAnswer(queries.library.work, { composer, title, person });
  if (!work) return <Pending error={error} />;
  const recordings = counted(work.recordings.length, 'recording');
  return (
    <div className="measure">
      <PageHead
        title={work.title}
        detail={
          <>
            <NameLinks kind="composer" names={[work.composer]} /> ·{' '}
            {person ? `${recordings} with ${person}` : recordings}
          </>
        }
      >
        {person && (
          <a className="button quiet" href={href('work', composer, title)}>
            All recordings
          </a>
        )}
      </PageHead>
      {work.recordings.map((recording) => (
        <Recording key={recording.album.id} work={work.title} recording={recording} />
      ))}
    </div>
  );
}
