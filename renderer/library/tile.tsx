import type { LucideIcon } from 'lucide-react';
import type { CSSProperties, ReactNode } from 'react';
import type { TrackSelection } from '../../core/library/types.ts';
import { Cover } from '../controls/cover.tsx';
import { withMenu } from '../controls/menu.tsx';
import { startDrag } from '../lists/drag.ts';
import { selectionMenu } from './track-menu.ts';
import './tile.css';

export interface TileProps {
  href: string;
  coverId: string | null | undefined;
  icon?: LucideIcon;
  round?: boolean;
  title: string;
  detail: string;
  /** A third line. */
  more?: string;
  /** The picture's width in pixels. */
  size?: number;
  tracks: TrackSelection;
}

/** A link with a small picture, for short lists. */
export function Tile({ href, coverId, icon, round, title, detail, more, size = 48, tracks }: TileProps): ReactNode {
  return (
    <a
      className="tile"
      href={href}
      style={{ '--art': `${size}px` } as CSSProperties}
      {...withMenu(() => selectionMenu(tracks))}
      onDragStart={(event) => startDrag(event, { label: title, tracks: async () => tracks })}
    >
      <Cover id={coverId} size={size} icon={icon} round={round} name={icon ? undefined : title} />
      <span>
        <strong className="clipped" title={title}>
          {title}
        </strong>
        <span className="clipped note">{detail}</span>
        {more && <span className="clipped note more">{more}</span>}
      </span>
    </a>
  );
}
