import { Play } from 'lucide-react';
import type { ReactNode } from 'react';
import type { AlbumVersion, Track, TrackSelection } from '../../core/library/types.ts';
import { IconButton } from '../controls/button.tsx';
import { MenuButton, type MenuGroups } from '../controls/menu.tsx';
import { playNow } from '../player/commands.ts';
import { href } from '../state/router.ts';
import { dotted } from '../words.ts';
import { NameLinks } from './parts.tsx';
import { splitCommand } from './regroup.ts';
import { selectionMenu } from './track-menu.ts';

interface PartProps {
  name: string;
  selection: TrackSelection;
  links?: MenuGroups[number];
}

function PartButtons({ name, selection, links }: PartProps): ReactNode {
  return (
    <span className="part-buttons">
      <IconButton icon={Play} label={`Play ${name}`} onPress={() => playNow(selection)} />
      <MenuButton label={`Actions for ${name}`} menu={() => selectionMenu(selection, { links })} />
    </span>
  );
}

function DiscHeading({ versionId, disc }: { versionId: number; disc: AlbumVersion['discs'][number] }): ReactNode {
  const selection: TrackSelection = { kind: 'disc', versionId, disc: disc.number };
  return (
    <>
      <span className="eyebrow clipped">{dotted(`Disc ${disc.number}`, disc.title)}</span>
      <PartButtons
        name={`disc ${disc.number}`}
        selection={selection}
        links={[splitCommand('Make this disc an album of its own', selection)]}
      />
    </>
  );
}

function WorkHeading({ work, movements }: { work: string; movements: Track[] }): ReactNode {
  const [{ composers }] = movements;
  return (
    <>
      <span className="work-names">
        <a className="work-heading clipped" href={composers[0] && href('work', composers[0], work)}>
          {work}
        </a>
        <span className="note clipped">
          <NameLinks kind="composer" names={composers} />
        </span>
      </span>
      <PartButtons name={work} selection={{ kind: 'tracks', ids: movements.map(({ id }) => id) }} />
    </>
  );
}

const sameWork = (one: Track, other: Track | undefined): boolean =>
  one.work === other?.work && one.composer === other.composer;

/** The unbroken run of tracks from one work around `index`. An opera runs on from disc to disc. */
function movementsAround(tracks: Track[], index: number): Track[] {
  let [start, end] = [index, index + 1];
  while (sameWork(tracks[index], tracks[start - 1])) start--;
  while (sameWork(tracks[index], tracks[end])) end++;
  return tracks.slice(start, end);
}

/** A heading for each disc, where there are several, and for each run of tracks from one work. */
export function headingsOf({ id, discs }: AlbumVersion): Map<number, ReactNode[]> {
  const tracks = discs.flatMap((disc) => disc.tracks);
  const headings = new Map<number, ReactNode[]>();
  let index = 0;
  for (const disc of discs) {
    for (const [position, track] of disc.tracks.entries()) {
      const above: ReactNode[] = [];
      if (position === 0 && (discs.length > 1 || disc.title)) above.push(<DiscHeading versionId={id} disc={disc} />);
      if (track.work && !sameWork(track, disc.tracks[position - 1]))
        above.push(<WorkHeading work={track.work} movements={movementsAround(tracks, index)} />);
      if (above.length > 0) headings.set(index, above);
      index++;
    }
  }
  return headings;
}
