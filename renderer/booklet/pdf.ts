/** PDF.js, fetched when the first booklet is opened. Only its drawing is shipped: nothing here can run a PDF's scripts. */
import type * as PdfJs from 'pdfjs-dist';

const FOLDER = new URL('pdf/', location.href).href;
/** Safari draws nothing on a larger canvas. */
const MOST_PIXELS = 16e6;

const library = (): Promise<typeof PdfJs> => import(`${FOLDER}pdf.js`);

/** The document and its worker last until `signal` aborts. */
export async function openPdf(url: string, signal: AbortSignal): Promise<PdfJs.PDFDocumentProxy> {
  const [{ getDocument, GlobalWorkerOptions, VerbosityLevel }, response] = await Promise.all([
    library(),
    fetch(url, { signal }),
  ]);
  if (!response.ok) throw new Error(response.status === 413 ? 'it is larger than 256 MiB' : 'it is gone, or is no PDF');
  const data = await response.arrayBuffer();
  signal.throwIfAborted();
  GlobalWorkerOptions.workerSrc = `${FOLDER}pdf_worker.js`;
  const task = getDocument({
    data,
    cMapUrl: FOLDER,
    standardFontDataUrl: FOLDER,
    wasmUrl: FOLDER,
    // The page's security policy compiles no WebAssembly, so the picture decoders are the plain ones.
    useWasm: false,
    // What a system offers in place of Times or Helvetica may be far wider.
    useSystemFonts: false,
    verbosity: VerbosityLevel.ERRORS,
  });
  signal.addEventListener('abort', () => void task.destroy());
  return task.promise.catch((error: Error) => {
    throw new Error(error.name === 'PasswordException' ? 'it is locked with a password' : 'it is damaged');
  });
}

/** A picture of the page, `width` CSS pixels wide, and over it the page's words, to be selected, found and read aloud. */
export async function drawPage(page: PdfJs.PDFPageProxy, width: number, signal: AbortSignal): Promise<HTMLElement[]> {
  const { TextLayer } = await library();
  const scale = width / page.getViewport({ scale: 1 }).width;
  const viewport = page.getViewport({ scale });
  const sharpness = Math.min(devicePixelRatio, Math.sqrt(MOST_PIXELS / (viewport.width * viewport.height)));
  const canvas = Object.assign(document.createElement('canvas'), {
    width: viewport.width * sharpness,
    height: viewport.height * sharpness,
  });
  const words = Object.assign(document.createElement('div'), { className: 'sheet-words' });
  words.style.setProperty('--total-scale-factor', String(scale));

  signal.throwIfAborted();
  const painting = page.render({ canvas, viewport: page.getViewport({ scale: scale * sharpness }) });
  signal.addEventListener('abort', () => painting.cancel());
  const lettering = new TextLayer({ textContentSource: page.streamTextContent(), container: words, viewport });
  await Promise.all([painting.promise, lettering.render()]);
  return [canvas, words];
}
