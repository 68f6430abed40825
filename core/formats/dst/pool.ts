// The threads that decode DST. All open files share them, so their number does not grow with the files or the cores.
import { Worker } from 'node:worker_threads';
import { workerFile } from '../../paths.ts';
import { WorkerPool } from '../../worker-pool.ts';
import type { CodedFrame, DecodedBatch, FrameShape } from './decoder.ts';

export const MOST_THREADS = 8;

export interface DecodeRequest {
  shape: FrameShape;
  frames: (CodedFrame | undefined)[];
}

export interface DecoderThreads {
  /** The result may be left unused: its failure is then no unhandled rejection. */
  decode(request: DecodeRequest): Promise<DecodedBatch>;
  release(): Promise<void>;
}

let shared: { pool: WorkerPool<DecodeRequest, DecodedBatch>; users: Set<DecoderThreads> } | undefined;

/** A message carries the whole buffer behind a view, so the frames move into one that holds nothing else. */
function pack({ shape, frames }: DecodeRequest): [DecodeRequest, ArrayBuffer[]] {
  const all = new Uint8Array(frames.reduce((length, frame) => length + (frame?.bytes.length ?? 0), 0));
  let end = 0;
  const packed = frames.map((frame) => {
    if (!frame) return undefined;
    all.set(frame.bytes, end);
    return { crc: frame.crc, bytes: all.subarray(end, (end += frame.bytes.length)) };
  });
  return [{ shape, frames: packed }, [all.buffer]];
}

/** The first user sets their number, and the last to leave ends them. */
export function shareDecoderThreads(wanted: number): DecoderThreads {
  const start = (): Worker => new Worker(workerFile('dst', import.meta.url));
  const { pool, users } = (shared ??= {
    pool: new WorkerPool(Math.min(wanted, MOST_THREADS), start),
    users: new Set(),
  });
  const threads: DecoderThreads = {
    decode: (request) => pool.run(...pack(request)),
    async release() {
      if (!users.delete(threads) || users.size > 0) return;
      shared = undefined;
      await pool.close();
    },
  };
  users.add(threads);
  return threads;
}
