/** What stands beside an album's tracks: who made it, how it was released, its files and how it measures. */
import { AudioLines } from 'lucide-react';
import { useId, type ReactNode } from 'react';
import type { AlbumVersion } from '../../core/library/types.ts';
import { api } from '../connection/api.ts';
import { queries } from '../connection/queries.ts';
import { useAnswer, useQuery } from '../connection/use-query.ts';
import { Button } from '../controls/button.tsx';
import { Progress } from '../controls/feedback.tsx';
import { SoundFigures } from '../player/figures.tsx';
import { Section } from '../shell/page.tsx';
import { useJobs } from '../state/jobs.ts';
import { href } from '../state/router.ts';
import { isLocal } from '../state/server.ts';
import { useRemembered } from '../state/view.ts';
import { channelLayout, counted, dataSize } from '../words.ts';
import { Credits } from './credits.tsx';
import './fact-list.css';

/** Past this many runs, the list says less than its length. */
const MOST_RUNS = 4;

/** "tracks 1–3, 5", or nothing where the credit holds for the whole album. */
function tracksInWords({ discs }: AlbumVersion, trackIds: number[]): string | undefined {
  const tracks = discs.flatMap((disc) => disc.tracks);
  const credited = new Set(trackIds);
  const own = tracks.filter(({ id }) => credited.has(id));
  if (own.length === tracks.length) return undefined;
  if (discs.length > 1) {
    const whole = discs.filter((disc) => disc.tracks.every(({ id }) => credited.has(id)));
    const wholeOnly = whole.flatMap((disc) => disc.tracks).length === own.length;
    return (
      (wholeOnly &&
        runs(
          'disc',
          whole.map(({ number }) => number),
        )) ||
      counted(own.length, 'track')
    );
  }
  return (
    runs(
      'track',
      own.map((track) => track.number ?? tracks.indexOf(track) + 1),
    ) ?? counted(own.length, 'track')
  );
}

function runs(noun: string, numbers: number[]): string | undefined {
  const starts = numbers.filter((number) => !numbers.includes(number - 1));
  const ends = numbers.filter((number) => !numbers.includes(number + 1));
  if (starts.length > MOST_RUNS) return undefined;
  const parts = starts.map((start, index) => (start === ends[index] ? `${start}` : `${start}–${ends[index]}`));
  return `${noun}${numbers.length > 1 ? 's' : ''} ${parts.join(', ')}`;
}

function Facts({
  title,
  facts,
  children,
}: {
  title: string;
  facts: Record<string, ReactNode>;
  children?: ReactNode;
}): ReactNode {
  const known = Object.entries(facts).filter(([, value]) => value);
  if (known.length === 0) return null;
  return (
    <Section title={title} actions={children}>
      <dl className="fact-list">
        {known.map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
    </Section>
  );
}

/** The coding is named only where the type of file does not imply it. */
function typeOf(container: string, codec: string): string {
  return (['dsd', 'pcm', container].includes(codec) ? container : `${container} (${codec})`).toUpperCase();
}

/** A box set's own folder, above those of its discs. */
function sharedFolder(paths: string[]): string | undefined {
  const parts = paths.map((path) => path.split(/(?=[\\/])/).slice(0, -1));
  const differing = parts[0]?.findIndex((part, depth) => parts.some((other) => other[depth] !== part));
  return parts[0]?.slice(0, differing < 0 ? undefined : differing).join('');
}

function Files({ version }: { version: AlbumVersion }): ReactNode {
  const { data } = useAnswer(queries.library.albumFiles, { versionId: version.id });
  const files = data?.files ?? [];
  const distinct = (texts: string[]): string => [...new Set(texts)].join(', ');
  const bridge = window.onebit;
  return (
    <Facts
      title="Files"
      facts={{
        Format: distinct(files.map(({ format }) => `${format.label} ${channelLayout(format.channels).toLowerCase()}`)),
        Type: distinct(files.map(({ format, codec }) => typeOf(format.container, codec))),
        Size: data && files.length > 0 && `${dataSize(data.bytes)} in ${counted(files.length, 'file')}`,
        Folder: <span className="note">{sharedFolder(files.map(({ path }) => path)) || version.folder}</span>,
      }}
    >
      {bridge && files.length > 0 && (
        <Button kind="quiet" onPress={() => bridge.showInFolder(files[0].path)}>
          Show in folder
        </Button>
      )}
    </Facts>
  );
}

/** Measuring reads every track, so it waits to be asked, and then goes on as a job. */
function Sound({ version, albumTitle }: { version: AlbumVersion; albumTitle: string }): ReactNode {
  const { id: versionId } = version;
  const [jobId, setJobId] = useRemembered(`measuring ${versionId}`, 0);
  const job = useJobs(({ jobs }) => jobs.find(({ id }) => id === jobId));
  const { data: measured } = useQuery(
    ['measured album', versionId, useId(), job?.state],
    () => api.analysis.album({ versionId, cachedOnly: true }),
    { keepPrevious: true },
  );
  const measure = async (): Promise<void> =>
    setJobId((await api.jobs.measure({ versionId, title: `Measuring ${albumTitle}` })).id);

  if (measured === undefined || (!measured && !isLocal())) return null;
  return (
    <Section title="Sound">
      {measured ? (
        <SoundFigures measured={measured} dsd={version.format.quality === 'dsd'} />
      ) : job?.state === 'running' ? (
        <Progress label="Measuring the album" fraction={job.fraction} />
      ) : (
        <Button icon={AudioLines} disabled={!version.available} onPress={measure}>
          Measure loudness and dynamics
        </Button>
      )}
    </Section>
  );
}

export function AlbumFacts({ version, albumTitle }: { version: AlbumVersion; albumTitle: string }): ReactNode {
  const { credits, recordLabel, catalogueNumber, date, originalDate, edition } = version;
  return (
    <div className="album-facts">
      <Credits credits={credits.map((credit) => ({ ...credit, remark: tracksInWords(version, credit.trackIds) }))} />
      <Facts
        title="Release"
        facts={{
          Label: recordLabel && <a href={href('label', recordLabel)}>{recordLabel}</a>,
          Catalogue: catalogueNumber,
          Edition: edition,
          Released: date,
          'First released': originalDate !== date && originalDate,
        }}
      />
      <Files version={version} />
      <Sound version={version} albumTitle={albumTitle} />
    </div>
  );
}
