/** Small pieces that several screens share. */
import { Heart, Play, Shuffle, Star } from 'lucide-react';
import { Fragment, type ReactNode } from 'react';
import type { FormatSummary, Track, TrackSelection } from '../../core/library/types.ts';
import { api } from '../connection/api.ts';
import { Button, IconButton } from '../controls/button.tsx';
import { playNow } from '../player/commands.ts';
import { run } from '../state/notices.ts';
import { href } from '../state/router.ts';
import { channelLayout, counted } from '../words.ts';

export function formatName({ label, channels, quality, container }: FormatSummary): string {
  const name = quality === 'lossy' ? container.toUpperCase() : label;
  return channels > 2 ? `${name} ${channelLayout(channels)}` : name;
}

export function FormatText({ format }: { format: FormatSummary }): ReactNode {
  return <span className={format.quality === 'dsd' ? 'dsd-text' : undefined}>{formatName(format)}</span>;
}

export function FormatBadge({ format }: { format: FormatSummary }): ReactNode {
  return <span className={`badge ${format.quality}`}>{formatName(format)}</span>;
}

export function NameLinks({
  kind = 'person',
  names,
  tabIndex,
}: {
  kind?: 'artist' | 'composer' | 'person';
  names: string[];
  tabIndex?: number;
}): ReactNode {
  return names.map((name, index) => (
    <Fragment key={name}>
      {index > 0 && ', '}
      <a href={href(kind, name)} tabIndex={tabIndex} draggable={false}>
        {name}
      </a>
    </Fragment>
  ));
}

export function PlayButtons({ selection, quiet }: { selection: TrackSelection; quiet?: boolean }): ReactNode {
  return (
    <>
      <Button kind={quiet ? 'quiet' : 'primary'} icon={Play} onPress={() => playNow(selection)}>
        Play
      </Button>
      <Button
        kind={quiet ? 'quiet' : 'plain'}
        icon={Shuffle}
        onPress={() => playNow(selection, { shuffle: true, shuffleBy: 'track' })}
      >
        Shuffle
      </Button>
    </>
  );
}

interface MarkProps {
  track: Track;
  /** In a list, the keyboard reaches these through the row, and those that are not set show only under the pointer. */
  inRow?: boolean;
}

export function FavouriteButton({ track, inRow }: MarkProps): ReactNode {
  const selection: TrackSelection = { kind: 'tracks', ids: [track.id] };
  return (
    <IconButton
      icon={Heart}
      label="Favourite"
      aria-pressed={track.favourite}
      className={track.favourite ? '' : 'on-hover'}
      tabIndex={inRow ? -1 : undefined}
      onPress={() => api.library.favourTracks({ selection, favourite: !track.favourite })}
    />
  );
}

export function Stars({ track, inRow }: MarkProps): ReactNode {
  const rate = (stars: number): void =>
    run(
      api.library.rate({ selection: { kind: 'tracks', ids: [track.id] }, rating: stars === track.rating ? 0 : stars }),
    );
  return (
    <span
      className="stars"
      role={inRow ? 'img' : 'group'}
      aria-label={track.rating ? counted(track.rating, 'star') : 'Not rated'}
    >
      {[1, 2, 3, 4, 5].map((stars) => {
        const className = stars <= track.rating ? 'lit' : 'on-hover';
        if (inRow) return <Star key={stars} className={className} data-control onClick={() => rate(stars)} />;
        return (
          <button
            key={stars}
            type="button"
            aria-label={counted(stars, 'star')}
            aria-pressed={stars === track.rating}
            onClick={() => rate(stars)}
          >
            <Star aria-hidden className={className} />
          </button>
        );
      })}
    </span>
  );
}
