import { type AudioFormat, type Samples, silence } from '../../audio.ts';
import { fileError, OnebitError } from '../../errors.ts';
import { DraftFile } from './draft-file.ts';
import { type FileDetails, type FileWriter, PACKET_FRAMES, type Packet, type StoredFormat } from './types.ts';

export interface WriteOptions extends FileDetails {
  /** Whether a file already at the path may be replaced. */
  replace?: boolean;
}

type Stream<T> = Iterable<T> | AsyncIterable<T>;

/** Regroups blocks of any size into stretches of `frames`, and then the rest. Each has memory of its own. */
export async function* regroup(blocks: Stream<Samples>, format: AudioFormat, frames: number): AsyncGenerator<Samples> {
  let stretch: Samples | undefined;
  let filled = 0;
  for await (const block of blocks) {
    for (let taken = 0; taken < block.length;) {
      stretch ??= silence(format, frames);
      const part = block.subarray(taken, taken + stretch.length - filled);
      stretch.set(part, filled);
      taken += part.length;
      filled += part.length;
      if (filled < stretch.length) break;
      yield stretch;
      [stretch, filled] = [undefined, 0];
    }
  }
  if (stretch) yield stretch.subarray(0, filled);
}

/** Writes a whole file and gives its frames. If anything fails, the source of the packets too, `path` stays as it was. */
export async function writePackets(
  path: string,
  writer: FileWriter,
  format: StoredFormat,
  packets: Stream<Packet>,
  { replace = false, ...details }: WriteOptions,
): Promise<number> {
  const refusal = writer.refusal(format);
  if (refusal) throw new OnebitError('unsupported', `${path}: ${refusal}`);
  let draft: DraftFile | undefined;
  try {
    const framing = writer.createFraming(format, details);
    const totals = { frames: 0, audioBytes: 0, fileBytes: 0 };
    const header = framing.header(totals);
    draft = await DraftFile.create(path);
    await draft.append(header);
    for await (const packet of packets) {
      framing.note?.(packet);
      await draft.append(packet.bytes);
      totals.frames += packet.frames;
      totals.audioBytes += packet.bytes.length;
    }
    const trailer = framing.trailer(totals.audioBytes);
    totals.fileBytes = header.length + totals.audioBytes + trailer.length;
    await draft.append(trailer);
    await draft.publish(replace, framing.header(totals));
    return totals.frames;
  } catch (error) {
    await draft?.discard();
    throw fileError(path, error);
  }
}

/** `writePackets` for audio that is not yet packed, in blocks of any size. */
export function writeAudioFile(
  path: string,
  writer: FileWriter,
  format: StoredFormat,
  blocks: Stream<Samples>,
  options: WriteOptions,
): Promise<number> {
  async function* packets(): AsyncGenerator<Packet> {
    const pack = writer.createPacker(format);
    const frames = 16 * PACKET_FRAMES;
    let index = 0;
    for await (const samples of regroup(blocks, format, frames)) yield pack(samples, frames * index++);
  }
  return writePackets(path, writer, format, packets(), options);
}
