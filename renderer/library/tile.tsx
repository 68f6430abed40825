import type { LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import type { TrackSelection } from '../../core/library/types.ts';
import { Cover } from '../controls/cover.tsx';
import { withMenu } from '../controls/menu.tsx';
import { startDrag } from '../lists/drag.ts';
import { selectionMenu } from './track-menu.ts';
import './tile.css';

interface TileProps {
  href: string;
  coverId: string | null | undefined;
  icon?: LucideIcon;
  round?: boolean;
  title: string;
  detail: string;
  tracks: TrackSelection;
}

/** A link with a small picture, for short lists. */
export function Tile({ href, coverId, icon, round, title, detail, tracks }: TileProps): ReactNode {
  return (
    <a
      className="tile"
      href={href}
      {...withMenu(() => selectionMenu(tracks))}
      onDragStart={(event) => startDrag(event, { label: title, tracks: async () => tracks })}
    >
      <Cover id={coverId} size={48} icon={icon} round={round} />
      <span>
        <strong className="clipped" title={title}>
          {title}
        </strong>
        <span className="clipped note">{detail}</span>
      </span>
    </a>
  );
}
