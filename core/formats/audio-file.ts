// One audio file, whatever its format. open.ts adds cue sheets on top.
import { messageOf, OnebitError } from '../errors.ts';
import type { ByteFile } from './byte-file.ts';
import type { Container } from './container.ts';
import { dopSource, findDop, mayCarryDop } from './dop-in-pcm.ts';
import { openWithParts } from './file-views.ts';
import { LIMITS } from './limits.ts';
import { isTaggedAsEmphasised } from './pre-emphasis.ts';
import { recognise } from './recognise.ts';
import type { Cover, MediaInfo, OpenOptions, Source, TrackRef } from './types.ts';

export type ProbeOptions = Pick<OpenOptions, 'blocking'>;

/** A parser that trips over damage it did not foresee must still fail with one line that names the file. */
async function worded<T>(path: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof OnebitError) throw error;
    const detail = messageOf(error).split('\n')[0];
    throw new OnebitError('damaged', `${path}: it is damaged and cannot be read (${detail})`, { cause: error });
  }
}

async function inspect<T>(
  path: string,
  options: ProbeOptions,
  look: (container: Container, file: ByteFile) => Promise<T>,
): Promise<T> {
  const file = await openWithParts(path, options);
  try {
    return await worded(path, async () => look(await recognise(file), file));
  } finally {
    await file.close();
  }
}

async function probeWithDop(container: Container, file: ByteFile): Promise<MediaInfo> {
  const info = await container.probe(file);
  if (isTaggedAsEmphasised(info.format, info.tags)) info.preEmphasis = true;
  if (!mayCarryDop(info.format)) return info;
  // A file that cannot be decoded, as where ffmpeg is missing, is still listed. Playing it gives the reason.
  const link = await (container.glance?.(file) ?? container.open(file, { path: file.path }, {})).catch(() => undefined);
  const dop = link && (await findDop(link).finally(() => link.close()));
  return dop ? { ...info, codec: 'dop', format: dop.format } : info;
}

async function openWithDop(file: ByteFile, ref: TrackRef, options: OpenOptions): Promise<Source> {
  const source = await (await recognise(file)).open(file, ref, options);
  if (!mayCarryDop(source.format)) return source;
  try {
    const dop = await findDop(source);
    await source.seek(0);
    return dop ? dopSource(source, dop, ref.path, options) : source;
  } catch (error) {
    await source.close();
    throw error;
  }
}

export function probeAudio(path: string, options: ProbeOptions = {}): Promise<MediaInfo> {
  return inspect(path, options, probeWithDop);
}

export async function readAudioCover(path: string): Promise<Cover | undefined> {
  const cover = await inspect(path, {}, (container, file) => container.cover(file));
  if (cover && cover.bytes.length > LIMITS.coverBytes)
    throw new OnebitError('limit', `${path}: its cover is larger than the limit of ${LIMITS.coverBytes >> 20} MiB`);
  return cover;
}

export async function openAudio(ref: TrackRef, options: OpenOptions): Promise<Source> {
  const file = await openWithParts(ref.path, options);
  try {
    const source = await worded(ref.path, () => openWithDop(file, ref, options));
    return {
      format: source.format,
      frames: source.frames,
      read: (maxFrames, lend) => worded(ref.path, () => source.read(maxFrames, lend)),
      seek: (frame) => worded(ref.path, () => source.seek(frame)),
      close: () => source.close(),
    };
  } catch (error) {
    await file.close();
    throw error;
  }
}
