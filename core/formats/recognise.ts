import { OnebitError } from '../errors.ts';
import type { ByteFile } from './byte-file.ts';
import type { Container } from './container.ts';
import { extensionOf, fileKind } from './file-kinds.ts';
import { skipLeadingId3 } from './tags/id3.ts';

/** Each reader is loaded when its first file is met. */
function lazily(load: () => Promise<Container>): () => Promise<Container> {
  let loading: Promise<Container> | undefined;
  return () => (loading ??= load());
}

const sacd = lazily(async () => (await import('./sacd/index.ts')).sacd);

const SIGNATURES: [RegExp, () => Promise<Container>][] = [
  [/^DSD /, lazily(async () => (await import('./dsf/index.ts')).dsf)],
  [/^FRM8/, lazily(async () => (await import('./dff/index.ts')).dff)],
  [/^wvpk/, lazily(async () => (await import('./wavpack/index.ts')).wavpack)],
];

const SACD_MASTER_TOC = 510 * 2048;

/** Picks the reader by what the file holds. The extension counts only where the content has no signature. */
export async function recognise(file: ByteFile): Promise<Container> {
  if (file.size === 0) throw new OnebitError('damaged', `${file.path}: the file is empty`);
  const head = (await file.read(await skipLeadingId3(file), 16)).toString('latin1');
  const known = SIGNATURES.find(([signature]) => signature.test(head));
  if (known) return known[1]();
  const extension = extensionOf(file.path);
  if (extension === 'iso' || (await file.read(SACD_MASTER_TOC, 8)).toString('latin1') === 'SACDMTOC') return sacd();
  const cause =
    fileKind(file.path) === 'playlist'
      ? 'it is a playlist, not a track'
      : 'it is not audio in a format that Onebit knows';
  throw new OnebitError('unsupported', `${file.path}: ${cause}`);
}
