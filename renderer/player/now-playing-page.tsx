import { ChevronDown, Disc3 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { QueueEntry } from '../../core/playback/types.ts';
import { IconButton } from '../controls/button.tsx';
import { Backdrop, Cover } from '../controls/cover.tsx';
import { Progress } from '../controls/feedback.tsx';
import { Segments, type Options } from '../controls/fields.tsx';
import { MenuButton } from '../controls/menu.tsx';
import { Credits } from '../library/credits.tsx';
import { FavouriteButton, FormatBadge, NameLinks, Stars } from '../library/parts.tsx';
import { trackMenu } from '../library/track-menu.ts';
import { BrowseFirst } from '../library/track-pages.tsx';
import { Section, Title } from '../shell/page.tsx';
import { href, leave } from '../state/router.ts';
import { useServer } from '../state/server.ts';
import { usePreference } from '../state/view.ts';
import { dotted } from '../words.ts';
import { useAnalysis, useLibraryTrack } from './entry.ts';
import { SoundFigures } from './figures.tsx';
import { LyricsView } from './lyrics.tsx';
import { Levels, useMeters } from './meters.tsx';
import { UpNext } from './queue-entry.tsx';
import { lightName, SignalSteps } from './signal-path.tsx';
import { SpectrogramView } from './spectrogram.tsx';
import './now-playing.css';

function LiveLevels(): ReactNode {
  return <Levels meters={useMeters()} />;
}

function Loudness({ entry }: { entry: QueueEntry }): ReactNode {
  const { data: analysis } = useAnalysis(entry);
  if (!analysis) return <div className="figures" />;
  return <SoundFigures measured={analysis} dsd={entry.info.format.kind === 'dsd'} />;
}

const SCALES: Options<boolean> = [
  [true, 'By octaves'],
  [false, 'Linear'],
];

function Recording({ entry }: { entry: QueueEntry }): ReactNode {
  const { data: analysis, error } = useAnalysis(entry);
  const [logarithmic, setLogarithmic] = usePreference('logarithmic-spectrum', true);
  const hint = analysis?.originHint;
  return (
    <Section
      title="Spectrum"
      actions={<Segments label="Frequency scale" value={logarithmic} options={SCALES} onChange={setLogarithmic} />}
    >
      {error && <p className="prose">{error}</p>}
      {!analysis && !error && <Progress label="Analysing the track" />}
      {analysis && (
        <SpectrogramView spectrogram={analysis.spectrogram} logarithmic={logarithmic} edgeHz={hint && hint.rate / 2} />
      )}
      {hint && <p className="callout">{hint.text}</p>}
    </Section>
  );
}

function Stage({ entry }: { entry: QueueEntry }): ReactNode {
  const track = useLibraryTrack(entry);
  const { tags } = entry.info;
  const place = useServer(({ player }) => `${player.index + 1} of ${player.queueLength.toLocaleString('en')}`);
  return (
    <div className="stage">
      <Cover id={track?.coverId ?? entry.coverId} size={900} name={track?.album ?? tags.album} />
      <div>
        <p className="eyebrow">{dotted(track?.composer ?? tags.composer, track?.work) || `Now playing · ${place}`}</p>
        <Title>{(track?.work && track.movement) || (track?.title ?? entry.title)}</Title>
        <p className="byline">{track ? <NameLinks kind="artist" names={track.artists} /> : tags.artist}</p>
        <p className="facts">
          {track ? <a href={href('album', track.albumId)}>{dotted(track.album, track.year)}</a> : tags.album}
        </p>
        {track && (
          <div className="cluster">
            <FormatBadge format={track.format} />
            <Stars track={track} />
            <FavouriteButton track={track} />
            <MenuButton menu={() => trackMenu({ kind: 'tracks', ids: [track.id] }, track, true)} />
          </div>
        )}
        <LiveLevels />
        <Loudness entry={entry} />
      </div>
    </div>
  );
}

function TrackCredits({ entry }: { entry: QueueEntry }): ReactNode {
  return <Credits credits={useLibraryTrack(entry)?.credits ?? []} />;
}

export function NowPlayingPage(): ReactNode {
  const entry = useServer((server) => server.player.entry);
  const route = useServer((server) => server.player.route);
  if (!entry)
    return <BrowseFirst icon={Disc3} title="Nothing is playing" text="Choose an album, and it fills this screen." />;
  return (
    <div className="now-playing">
      <Backdrop id={entry.coverId} />
      <IconButton icon={ChevronDown} label="Close" onPress={leave} />
      <div className="on-stage">
        <Stage entry={entry} />
        <Recording entry={entry} />
      </div>
      <div className="wings">
        <LyricsView entry={entry} />
        <UpNext />
        {route && (
          <Section title={lightName(route)}>
            <div className="stack">
              <SignalSteps route={route} />
            </div>
          </Section>
        )}
        <TrackCredits entry={entry} />
      </div>{' '}
    </div>
  );
}
