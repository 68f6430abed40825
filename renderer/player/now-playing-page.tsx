import { ChevronDown, Disc3 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { QueueEntry } from '../../core/playback/types.ts';
import { IconButton } from '../controls/button.tsx';
import { Backdrop, Cover } from '../controls/cover.tsx';
import { Figure, Progress } from '../controls/feedback.tsx';
import { MenuButton } from '../controls/menu.tsx';
import { FavouriteButton, FormatBadge, NameLinks, Stars } from '../library/parts.tsx';
import { trackMenu } from '../library/track-menu.ts';
import { BrowseFirst } from '../library/track-pages.tsx';
import { Section, Title } from '../shell/page.tsx';
import { href, leave } from '../state/router.ts';
import { useServer } from '../state/server.ts';
import { decibels, dotted } from '../words.ts';
import { useAnalysis, useLibraryTrack } from './entry.ts';
import { Levels, useMeters } from './meters.tsx';
import { lightName, SignalSteps } from './signal-path.tsx';
import { SpectrogramView } from './spectrogram.tsx';
import './now-playing.css';

function LiveLevels(): ReactNode {
  return <Levels meters={useMeters()} />;
}

function Loudness({ entry }: { entry: QueueEntry }): ReactNode {
  const { data: analysis } = useAnalysis(entry);
  if (!analysis) return <div className="figures" />;
  const { loudnessLufs, peak } = analysis;
  return (
    <dl className="figures">
      <Figure label="Loudness">{loudnessLufs === null ? 'Silent' : decibels(loudnessLufs, 'LUFS')}</Figure>
      {entry.info.format.kind === 'dsd' && <Figure label="Peak modulation">{(100 * peak).toFixed(1)}%</Figure>}
      {peak > 0 && <Figure label="Peak">{decibels(20 * Math.log10(peak))}</Figure>}
    </dl>
  );
}

function Recording({ entry }: { entry: QueueEntry }): ReactNode {
  const { data: analysis, error } = useAnalysis(entry);
  if (error) return <p className="prose">{error}</p>;
  if (!analysis) return <Progress label="Analysing the track" />;
  const { spectrogram, originHint } = analysis;
  return (
    <div className="stack">
      <SpectrogramView spectrogram={spectrogram} edgeHz={originHint && originHint.rate / 2} />
      {originHint && <p className="callout">{originHint.text}</p>}
    </div>
  );
}

function Stage({ entry }: { entry: QueueEntry }): ReactNode {
  const track = useLibraryTrack(entry);
  const { tags } = entry.info;
  const place = useServer(({ player }) => `${player.index + 1} of ${player.queueLength.toLocaleString('en')}`);
  return (
    <div className="stage">
      <Cover id={track?.coverId ?? entry.coverId} size={512} name={track?.album ?? tags.album} />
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

export function NowPlayingPage(): ReactNode {
  const entry = useServer((server) => server.player.entry);
  const route = useServer((server) => server.player.route);
  if (!entry)
    return <BrowseFirst icon={Disc3} title="Nothing is playing" text="Choose an album, and it fills this screen." />;
  return (
    <div className="now-playing">
      <Backdrop id={entry.coverId} />
      <IconButton icon={ChevronDown} label="Close" onPress={leave} />
      <Stage entry={entry} />
      <div className="insights">
        <Section title="Spectrum">
          <Recording entry={entry} />
        </Section>
        {route && (
          <Section title={lightName(route)}>
            <div className="stack">
              <SignalSteps route={route} />
            </div>
          </Section>
        )}
      </div>
    </div>
  );
}
