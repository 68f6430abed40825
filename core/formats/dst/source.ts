import { type DsdFormat, silence } from '../../audio.ts';
import type { ByteFile } from '../byte-file.ts';
import { damageReporter, sourceOfBlocks } from '../decoded-blocks.ts';
import type { OpenOptions, Source } from '../types.ts';
import { type CodedBatch, type CodedFrame, decodeBatch, type DecodedBatch, type FrameShape } from './decoder.ts';
import { MOST_THREADS, shareDecoderThreads } from './pool.ts';

export const FRAMES_A_SECOND = 75;
/** Enough work to dwarf the cost of passing it to a thread, and little enough to keep a seek quick. */
const BATCH_BYTES = 128 * 1024;
const BATCHES_A_THREAD = 4;

export interface FrameStore {
  count: number;
  /** Undefined for a frame that cannot be found. Quickest when called in order. */
  read(index: number): Promise<CodedFrame | undefined>;
}

/** The bytes of one channel in a frame of 1/75 s. */
export function dstFrameBytes(format: DsdFormat): number {
  return format.rate / 8 / FRAMES_A_SECOND;
}

export function dstSource(
  file: Pick<ByteFile, 'path' | 'close'>,
  format: DsdFormat,
  store: FrameStore,
  options: OpenOptions,
): Source {
  const shape: FrameShape = { channels: format.channels, frameBytes: dstFrameBytes(format) };
  const frameLength = shape.channels * shape.frameBytes;
  const batchFrames = Math.ceil(BATCH_BYTES / frameLength);
  const isLight = format.rate * format.channels <= (options.aloneUpTo ?? 0);
  const threads = isLight ? 1 : Math.min(options.threads ?? 1, MOST_THREADS);
  const pool = threads > 1 ? shareDecoderThreads(threads) : undefined;
  const report = damageReporter(file.path, format, options.onWarning, store.count * shape.frameBytes);

  let current: { number: number; batch: DecodedBatch } | undefined;
  let ahead: Promise<DecodedBatch>[] = [];

  async function readBatch(number: number): Promise<CodedBatch> {
    const frames = [];
    const end = Math.min((number + 1) * batchFrames, store.count);
    for (let index = number * batchFrames; index < end; index++) frames.push(await store.read(index));
    return frames;
  }

  /** The first batch after a seek is decoded here, so that it waits for no thread and wastes no work. */
  async function loadBatch(number: number): Promise<DecodedBatch> {
    const inOrder = current?.number === number - 1;
    current = undefined;
    if (!inOrder || !pool) {
      ahead = [];
      return decodeBatch(shape, await readBatch(number));
    }
    while (ahead.length < threads * BATCHES_A_THREAD && (number + ahead.length) * batchFrames < store.count)
      ahead.push(pool.decode({ shape, frames: await readBatch(number + ahead.length) }));
    return ahead.splice(0, 1)[0];
  }

  return sourceOfBlocks(format, store.count * shape.frameBytes, {
    async blockAt(frame) {
      const index = Math.floor(frame / shape.frameBytes);
      const number = Math.floor(index / batchFrames);
      if (current?.number !== number) current = { number, batch: await loadBatch(number) };
      const place = index % batchFrames;
      const start = index * shape.frameBytes;
      const { dsd, damage } = current.batch;
      const cause = damage[place];
      if (cause) {
        report(start, shape.frameBytes, cause);
        return { start, samples: silence(format, shape.frameBytes) };
      }
      let end = place + 1;
      while (end < damage.length && !damage[end]) end++;
      return { start, samples: dsd.subarray(place * frameLength, end * frameLength) };
    },
    async close() {
      await pool?.release();
      await file.close();
    },
  });
}
