import { Disc3, type LucideIcon } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { coverUrl } from '../connection/api.ts';
import './cover.css';

interface CoverProps {
  id: string | null | undefined;
  /** The most CSS pixels that it will span. Its real size comes from the layout. */
  size: number;
  round?: boolean;
  /** Shown where there is no picture. */
  icon?: LucideIcon;
}

export function Cover({ id, size, round, icon: Icon = Disc3 }: CoverProps): ReactNode {
  const [failedId, setFailedId] = useState<string>();
  return (
    <span className={round ? 'cover round' : 'cover'}>
      {id && id !== failedId ? (
        <img
          key={id}
          src={coverUrl(id, size)}
          alt=""
          decoding="async"
          draggable={false}
          onError={() => setFailedId(id)}
        />
      ) : (
        <Icon aria-hidden />
      )}
    </span>
  );
}

export function Mosaic({ ids, size, icon }: { ids: string[]; size: number; icon: LucideIcon }): ReactNode {
  if (ids.length < 4) return <Cover id={ids[0]} size={size} icon={icon} />;
  return (
    <span className="cover mosaic">
      {ids.map((id) => (
        <Cover key={id} id={id} size={size / 2} />
      ))}
    </span>
  );
}

/** Tints the top of a page with a cover's colours. */
export function Backdrop({ id }: { id: string | null | undefined }): ReactNode {
  if (!id) return null;
  return (
    <div className="backdrop">
      <Cover id={id} size={32} />
    </div>
  );
}
