import { Play, X, ZoomIn, ZoomOut } from 'lucide-react';
import { useCallback, useState, type CSSProperties, type ReactNode } from 'react';
import type { TrackSelection } from '../../core/library/types.ts';
import { queries } from '../connection/queries.ts';
import { useAnswer } from '../connection/use-query.ts';
import { Button, IconButton } from '../controls/button.tsx';
import { Pending } from '../controls/feedback.tsx';
import { Select, type Options } from '../controls/fields.tsx';
import { playNow } from '../player/commands.ts';
import { Title } from '../shell/page.tsx';
import { leave, replace } from '../state/router.ts';
import { counted } from '../words.ts';
import { PdfView } from './pdf-view.tsx';
import './booklet.css';

const SCANS = 'scans';
const ZOOMS = [0.5, 0.7, 1, 1.4, 2, 2.8];
const SCAN_PIXELS = 2400;

const bookletUrl = (id: string): string => `booklet/${encodeURIComponent(id)}`;

function Scan({ id, name }: { id: string; name: string }): ReactNode {
  const [failed, setFailed] = useState(false);
  const [shape, setShape] = useState(1);
  return (
    <figure style={{ '--shape': shape } as CSSProperties}>
      {failed ? (
        <p className="callout warn">This picture cannot be read.</p>
      ) : (
        <img
          className="sheet"
          src={`${bookletUrl(id)}?size=${SCAN_PIXELS}`}
          alt={`Scan: ${name}`}
          loading="lazy"
          onLoad={({ currentTarget: image }) => setShape(image.naturalWidth / image.naturalHeight)}
          onError={() => setFailed(true)}
        />
      )}
      <figcaption className="note">{name}</figcaption>
    </figure>
  );
}

interface BookletProps {
  albumId: number;
  versionId: number;
  /** A PDF's id, or all the scans. The default is the first PDF. */
  which?: string;
  work?: string;
}

export function BookletPage({ albumId, versionId, which, work }: BookletProps): ReactNode {
  const album = useAnswer(queries.library.album, { id: albumId });
  const files = useAnswer(queries.library.albumFiles, { versionId });
  const takeFocus = useCallback((sheets: HTMLElement | null) => sheets?.focus(), []);
  const [zoom, setZoom] = useState(ZOOMS.indexOf(1));
  if (!album.data || !files.data) return <Pending error={album.error ?? files.error} />;

  const pdfs = files.data.booklets.filter(({ kind }) => kind === 'pdf');
  const scans = files.data.booklets.filter(({ kind }) => kind === 'image');
  if (pdfs.length + scans.length === 0) return <Pending error="There is no booklet in this album’s folder." />;
  const pdf = which === SCANS ? undefined : (pdfs.find(({ id }) => id === which) ?? pdfs.at(0));
  const choices: Options<string> = [
    ...pdfs.map(({ id, name }) => [id, name] as const),
    ...(scans.length > 0 ? [[SCANS, counted(scans.length, 'scan')] as const] : []),
  ];

  const tracks = album.data.versions.find(({ id }) => id === versionId)?.discs.flatMap((disc) => disc.tracks) ?? [];
  const ids = tracks.filter((track) => track.work === work).map(({ id }) => id);
  const selection: TrackSelection =
    work && ids.length > 0 ? { kind: 'tracks', ids } : { kind: 'version', id: versionId };
  return (
    <div className="booklet">
      <div className="booklet-bar">
        <div>
          <Title>{album.data.title}</Title>
          <p className="note clipped">{work ?? album.data.artist}</p>
        </div>
        <div className="cluster">
          <Button kind="primary" icon={Play} onPress={() => playNow(selection)}>
            Play
          </Button>
          {choices.length > 1 && (
            <Select
              label="Show"
              value={pdf?.id ?? SCANS}
              options={choices}
              onChange={(next) => replace('booklet', albumId, versionId, next, ...(work ? [work] : []))}
            />
          )}
          <IconButton icon={ZoomOut} label="Smaller" disabled={zoom === 0} onPress={() => setZoom(zoom - 1)} />
          <IconButton
            icon={ZoomIn}
            label="Larger"
            disabled={zoom === ZOOMS.length - 1}
            onPress={() => setZoom(zoom + 1)}
          />
          <IconButton icon={X} label="Close the booklet" onPress={leave} />
        </div>
      </div>
      <div
        className="sheets"
        ref={takeFocus}
        role="region"
        aria-label={pdf?.name ?? 'Scans'}
        tabIndex={0}
        style={{ '--zoom': ZOOMS[zoom] } as CSSProperties}
      >
        {pdf ? (
          <PdfView key={pdf.id} url={bookletUrl(pdf.id)} name={pdf.name} />
        ) : (
          scans.map((scan) => <Scan key={scan.id} {...scan} />)
        )}
      </div>
    </div>
  );
}
