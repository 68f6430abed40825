import { OnebitError } from '../errors.ts';
import { behindId3 } from './behind-id3.ts';
import type { ByteFile } from './byte-file.ts';
import type { Container } from './container.ts';
import { extensionOf, fileKind, UNREAD_FORMATS } from './file-kinds.ts';
import { skipLeadingId3 } from './tags/id3.ts';

/** Each reader is loaded when its first file is met. */
function lazily(load: () => Promise<Container>): () => Promise<Container> {
  let loading: Promise<Container> | undefined;
  return () => (loading ??= load());
}

const sacd = lazily(async () => (await import('./sacd/index.ts')).sacd);
const mp3 = lazily(async () => (await import('./mp3/index.ts')).mp3);
const foreign = lazily(async () => (await import('./foreign/index.ts')).foreign);

const adts = lazily(async () => (await import('./aac/index.ts')).adts);
const flac = lazily(async () => (await import('./flac/index.ts')).flac);
const wavpack = lazily(async () => (await import('./wavpack/index.ts')).wavpack);

const SIGNATURES: [RegExp, () => Promise<Container>][] = [
  [/^DSD /, lazily(async () => (await import('./dsf/index.ts')).dsf)],
  [/^FRM8/, lazily(async () => (await import('./dff/index.ts')).dff)],
  [/^wvpk/, wavpack],
  [/^fLaC/, flac],
  [/^(RIFF|RIFX|RF64|BW64)....WAVE/s, lazily(async () => (await import('./pcm/wav.ts')).wav)],
  [/^FORM....AIF[FC]/s, lazily(async () => (await import('./pcm/aiff.ts')).aiff)],
  [/^....(ftyp|moov)/s, lazily(async () => (await import('./mp4/index.ts')).mp4)],
  [/^OggS/, lazily(async () => (await import('./ogg/index.ts')).ogg)],
  [/^MAC[ F]/, lazily(async () => (await import('./ape/index.ts')).ape)],
  // Musepack, True Audio, TAK, CAF, Wave64, Matroska, ASF and AAC's ADIF.
  [/^(MPCK|MP\+|TTA1|tBaK|caff|riff\.|.E\xdf\xa3|0&\xb2u|ADIF)/, foreign],
  [/^\xff[\xf0\xf1\xf8\xf9]/, adts],
  [/^\xff[\xe2-\xe7\xf2-\xf7\xfa-\xfd]/, mp3],
];

/** These formats may start with padding, or in the middle of a frame. */
const BY_EXTENSION = new Map(
  Object.entries({ iso: sacd, '001': sacd, wv: wavpack, mp3, mp2: mp3, mp1: mp3, mpa: mp3, aac: adts, flac }),
);

/** These count places from their own start. */
const MOVED_BY_ID3 = /^(DSD |FRM8|OggS|....(ftyp|moov))/s;

const SACD_MASTER_TOC = 510 * 2048;

/** Picks the reader by what the file holds. The extension counts only where the content has no signature. */
export async function recognise(file: ByteFile): Promise<Container> {
  if (file.size === 0) throw new OnebitError('damaged', `${file.path}: the file is empty`);
  const start = await skipLeadingId3(file);
  const head = (await file.read(start, 16)).toString('latin1');
  // A FLAC frame starts as an AAC one may.
  if (/^\xff[\xf8\xf9]/.test(head) && extensionOf(file.path) === 'flac') return flac();
  const known = SIGNATURES.find(([signature]) => signature.test(head));
  if (known) return start > 0 && MOVED_BY_ID3.test(head) ? behindId3(await known[1](), start) : known[1]();
  if ((await file.read(SACD_MASTER_TOC, 8)).toString('latin1') === 'SACDMTOC') return sacd();
  const likely = BY_EXTENSION.get(extensionOf(file.path));
  if (likely) return likely();
  const unread = UNREAD_FORMATS.get(extensionOf(file.path));
  if (unread) throw new OnebitError('unsupported', `${file.path}: it is ${unread} audio, which Onebit cannot decode`);
  const cause =
    fileKind(file.path) === 'playlist'
      ? 'it is a playlist, not a track'
      : 'it is not audio in a format that Onebit knows';
  throw new OnebitError('unsupported', `${file.path}: ${cause}`);
}
