import type { PDFDocumentProxy } from 'pdfjs-dist';
import { useEffect, useState, type CSSProperties, type ReactNode } from 'react';
import { Pending, Progress } from '../controls/feedback.tsx';
import { useWidth } from '../lists/use-width.ts';
import { messageOf } from '../state/notices.ts';
import { counted } from '../words.ts';
import { drawPage, openPdf } from './pdf.ts';

const MOST_PAGES = 2000;
/** A page that is this much wider than high is itself two pages of the booklet. */
const SPREAD_SHAPE = 1.3;

function useNearScreen(element: Element | null): boolean {
  const [near, setNear] = useState(false);
  useEffect(() => {
    if (!element) return undefined;
    const observer = new IntersectionObserver((entries) => setNear(entries.at(-1)!.isIntersecting), {
      root: element.closest('.sheets'),
      rootMargin: '100%',
    });
    observer.observe(element);
    return () => observer.disconnect();
  }, [element]);
  return near;
}

/** Only the pages near the screen hold a picture, so a long libretto costs no more than a leaflet. */
function PdfPage({
  pdf,
  number,
  usualShape,
}: {
  pdf: PDFDocumentProxy;
  number: number;
  usualShape: number;
}): ReactNode {
  const [sheet, setSheet] = useState<HTMLElement | null>(null);
  const [shape, setShape] = useState(usualShape);
  const [failed, setFailed] = useState(false);
  const [near, width] = [useNearScreen(sheet), useWidth(sheet)];

  useEffect(() => {
    if (!sheet || width === 0) return undefined;
    if (!near) return sheet.replaceChildren();
    const drawing = new AbortController();
    const draw = async (): Promise<void> => {
      const page = await pdf.getPage(number);
      const size = page.getViewport({ scale: 1 });
      setShape(size.width / size.height);
      const layers = await drawPage(page, width, drawing.signal);
      if (!drawing.signal.aborted) sheet.replaceChildren(...layers);
      page.cleanup();
    };
    draw().catch(() => setFailed(!drawing.signal.aborted));
    return () => drawing.abort();
  }, [pdf, number, sheet, near, width]);

  return (
    <figure className={shape < SPREAD_SHAPE ? 'single' : undefined} style={{ '--shape': shape } as CSSProperties}>
      <div className="sheet" ref={setSheet} />
      <figcaption className="note">
        {number} of {pdf.numPages}
        {failed && ': this page cannot be drawn'}
      </figcaption>
    </figure>
  );
}

export function PdfView({ url, name }: { url: string; name: string }): ReactNode {
  const [{ pdf, shape = 1, error }, setState] = useState<{ pdf?: PDFDocumentProxy; shape?: number; error?: string }>(
    {},
  );
  useEffect(() => {
    const reading = new AbortController();
    const open = async (): Promise<void> => {
      const opened = await openPdf(url, reading.signal);
      if (opened.numPages > MOST_PAGES) throw new Error(`it has more than ${counted(MOST_PAGES, 'page')}`);
      const { width, height } = (await opened.getPage(1)).getViewport({ scale: 1 });
      setState({ pdf: opened, shape: width / height });
    };
    open().catch((failure: unknown) => reading.signal.aborted || setState({ error: messageOf(failure) }));
    return () => reading.abort();
  }, [url]);

  if (error) return <Pending error={`${name}: ${error}.`} />;
  if (!pdf) return <Progress label="Opening the booklet" />;
  return Array.from({ length: pdf.numPages }, (_, index) => (
    <PdfPage key={index} pdf={pdf} number={index + 1} usualShape={shape} />
  ));
}
