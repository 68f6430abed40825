import { Disc3, type LucideIcon } from 'lucide-react';
import { useEffect, useRef, useState, type CSSProperties, type ReactNode } from 'react';
import { coverUrl } from '../connection/api.ts';
import './cover.css';

interface CoverProps {
  id: string | null | undefined;
  /** The most CSS pixels that it will span. Its real size comes from the layout. */
  size: number;
  round?: boolean;
  /** Shown where there is no picture. */
  icon?: LucideIcon;
  /** Gives a cover with no picture a tint and an initial of its own, so that it can be told from its neighbours. */
  name?: string;
}

function hueOf(name: string): number {
  let hash = 0;
  for (const character of name) hash = (hash * 31 + character.codePointAt(0)!) % 360;
  return hash;
}

function Lettering({ name }: { name: string }): ReactNode {
  const initial = /[\p{L}\p{N}]/u.exec(name)?.[0].toUpperCase();
  return (
    <span className="lettering" data-initial={initial} style={{ '--hue': hueOf(name) } as CSSProperties} aria-hidden />
  );
}

export function Cover({ id, size, round, icon: Icon = Disc3, name }: CoverProps): ReactNode {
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
      ) : name ? (
        <Lettering name={name} />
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

/** Shrinking a picture to a few pixels and stretching it again blurs it, with no filter to run on every frame. */
async function paintBlur(canvas: HTMLCanvasElement, id: string): Promise<void> {
  const picture = Object.assign(new Image(), { src: coverUrl(id, 32) });
  await picture.decode();
  const few = Object.assign(document.createElement('canvas'), { width: 4, height: 4 });
  for (const [from, to] of [
    [picture, few],
    [few, canvas],
  ] as const) {
    const context = Object.assign(to.getContext('2d')!, { imageSmoothingQuality: 'high', filter: 'saturate(1.4)' });
    context.drawImage(from, 0, 0, to.width, to.height);
  }
}

/** Tints the top of a page with a cover's colours. */
export function Backdrop({ id }: { id: string | null | undefined }): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    // A cover that cannot be had leaves the page plain.
    if (id && canvas.current) paintBlur(canvas.current, id).catch(() => {});
  }, [id]);
  if (!id) return null;
  return (
    <div className="backdrop" aria-hidden>
      <canvas key={id} ref={canvas} width={96} height={96} />
    </div>
  );
}
