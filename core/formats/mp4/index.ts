import { describeAac, openAac } from '../aac/stream.ts';
import type { ByteFile } from '../byte-file.ts';
import type { Container } from '../container.ts';
import { cutOffWarning } from '../faults.ts';
import { foreign } from '../foreign/index.ts';
import { readAac } from './aac.ts';
import { type AlacStream, alacSource, parseAlac } from './alac.ts';
import { type Packets, readPackets } from './packets.ts';
import { readMp4Tags } from './tags.ts';
import { findSoundTrack, type SoundTrack } from './track.ts';

interface Alac {
  stream: AlacStream;
  packets: Packets;
  frames: number;
  warnings: string[];
}

/** Undefined for other codecs. */
async function readAlac(file: ByteFile, track: SoundTrack): Promise<Alac | undefined> {
  const stream = parseAlac(file.path, track.description);
  if (!stream) return undefined;
  const packets = await readPackets(file, track, stream.format.rate, stream.packetFrames);
  const frames = packets.starts.at(-1)!;
  const isCut = frames < packets.statedFrames;
  const warnings = isCut ? [cutOffWarning(file.path, frames / stream.format.rate)] : [];
  return { stream, packets, frames, warnings };
}

export const mp4: Container = {
  async probe(file) {
    const track = await findSoundTrack(file);
    const alac = await readAlac(file, track);
    const { tags, hasCover } = await readMp4Tags(file, track.movie);
    const common = { path: file.path, container: 'mp4', tags, hasCover };
    const aac = await readAac(file, track, tags);
    if (aac)
      return { ...common, codec: 'aac', lossless: false, ...(await describeAac(file, aac)), warnings: aac.warnings };
    if (!alac) return { ...(await foreign.probe(file)), ...common };
    const { format } = alac.stream;
    return {
      ...common,
      codec: 'alac',
      lossless: true,
      format,
      seconds: alac.frames / format.rate,
      warnings: alac.warnings,
    };
  },
  cover: async (file) => (await readMp4Tags(file, (await findSoundTrack(file)).movie, { withCover: true })).cover,
  async open(file, ref, options) {
    const track = await findSoundTrack(file);
    const aac = await readAac(file, track, (await readMp4Tags(file, track.movie)).tags);
    if (aac) return openAac(file, aac, options);
    const alac = await readAlac(file, track);
    if (!alac) return foreign.open(file, ref, options);
    for (const warning of alac.warnings) options.onWarning?.(warning);
    return alacSource(file, alac.stream, alac.packets, options);
  },
};
