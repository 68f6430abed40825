import { blockSource } from '../block-source.ts';
import type { ByteFile } from '../byte-file.ts';
import { damageReporter, type DecodedBlock } from '../decoded-blocks.ts';
import type { OpenOptions, Source } from '../types.ts';
import { PacketJoiner, type Page, PageReader } from './pages.ts';
import type { Stream } from './stream.ts';

const SILENCE_FRAMES = 8192;

/** A page's granule says when its audio ends, so each page can be put in its place whatever came before it. */
export async function oggSource(file: ByteFile, stream: Stream, options: OpenOptions): Promise<Source> {
  const { codec, headers, audioStart, origin, frames } = stream;
  const { format } = codec;
  const { channels } = format;
  const reader = new PageReader(file);
  const reportDamage = damageReporter(file.path, format, options.onWarning);
  let decode = await codec.createDecoder(headers);
  let joiner = new PacketJoiner();
  let byte = audioStart;
  let sequence: number | undefined;
  let position = 0;
  /** Where the decoder's output has reached, once a granule has said so. */
  let decodedTo: number | undefined;
  let pending: DecodedBlock | undefined;

  async function restartAt(start: number): Promise<void> {
    decode = await codec.createDecoder(headers);
    sequence = undefined;
    [joiner, byte, decodedTo, pending] = [new PacketJoiner(), start, undefined, undefined];
  }

  async function decodePage(): Promise<DecodedBlock | undefined> {
    const page = await reader.find(byte, file.size);
    if (!page) return undefined;
    if (page.start !== byte || (sequence !== undefined && page.sequence > sequence + 1)) {
      reportDamage(position, 0, page.start === byte ? 'an Ogg page is missing' : 'an Ogg page fails its check');
      await restartAt(page.start);
    }
    [byte, sequence] = [page.end, page.sequence];
    const samples = await decode(joiner.add(page));
    const count = samples.length / channels;
    if (count === 0) return { start: position, samples };
    // The granule of a last page trims its end, so it cannot place a page that is also the first.
    const isOnlyPage = page.isLast && page.start === audioStart;
    const start = decodedTo ?? (isOnlyPage ? -codec.preSkip : page.granule - origin - count);
    decodedTo = start + count;
    return { start, samples };
  }

  async function timedPage(from: number, to: number): Promise<Page | undefined> {
    let page = await reader.find(from, to);
    while (page && page.granule < 0) page = await reader.find(page.end, to);
    return page;
  }

  return blockSource(format, frames, {
    async next() {
      pending ??= await decodePage();
      if (!pending) return undefined;
      const gap = Math.min(pending.start - position, SILENCE_FRAMES);
      const block = gap > 0 ? new Float64Array(gap * channels) : pending.samples.subarray(-gap * channels);
      if (gap <= 0) pending = undefined;
      position += block.length / channels;
      return block;
    },
    async seekNear(frame) {
      let start = audioStart;
      position = 0;
      for (let [low, high] = [audioStart, file.size]; low < high;) {
        const middle = Math.floor((low + high) / 2);
        const page = await timedPage(middle, high);
        if (!page || page.granule - origin > frame - codec.preRoll) high = middle;
        else [low, start, position] = [page.end, page.start, Math.max(0, page.granule - origin)];
      }
      await restartAt(start);
      return position;
    },
    close: () => file.close(),
  });
}
