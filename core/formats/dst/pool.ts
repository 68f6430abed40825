import { Worker } from 'node:worker_threads';
import { fileError } from '../../errors.ts';
import { workerFile } from '../../paths.ts';
import type { CodedBatch, DecodedBatch, FrameShape } from './decoder.ts';

export interface DecoderPool {
  /** The result may be left unused: its failure is then no unhandled rejection. */
  decode(batch: CodedBatch): Promise<DecodedBatch>;
  close(): Promise<void>;
}

interface Thread {
  worker: Worker;
  waiting: PromiseWithResolvers<DecodedBatch>[];
}

/** A message carries the whole buffer behind a view, so the frames move into one that holds nothing else. */
function pack(batch: CodedBatch): [CodedBatch, ArrayBuffer] {
  const frames = [...batch.frames, batch.following];
  const all = new Uint8Array(frames.reduce((length, frame) => length + (frame?.bytes.length ?? 0), 0));
  let end = 0;
  const packed = frames.map((frame) => {
    if (!frame) return undefined;
    all.set(frame.bytes, end);
    return { crc: frame.crc, bytes: all.subarray(end, (end += frame.bytes.length)) };
  });
  return [{ following: packed.pop(), frames: packed }, all.buffer];
}

/** Threads start as they are needed, and keep the process alive only while they have work. */
export function createDecoderPool(path: string, shape: FrameShape, size: number): DecoderPool {
  const threads = new Set<Thread>();

  function startThread(): Thread {
    const worker = new Worker(workerFile('dst', import.meta.url), { workerData: shape });
    const thread: Thread = { worker, waiting: [] };
    worker.on('message', (batch: DecodedBatch) => {
      thread.waiting.shift()?.resolve(batch);
      if (thread.waiting.length === 0 && threads.has(thread)) worker.unref();
    });
    worker.on('error', (error) => {
      threads.delete(thread);
      for (const job of thread.waiting.splice(0)) job.reject(fileError(path, error));
    });
    threads.add(thread);
    return thread;
  }

  function leastBusy(): Thread {
    if (threads.size < size) return startThread();
    return [...threads].reduce((best, thread) => (thread.waiting.length < best.waiting.length ? thread : best));
  }

  return {
    decode(batch) {
      const { worker, waiting } = leastBusy();
      const job = Promise.withResolvers<DecodedBatch>();
      job.promise.catch(() => {});
      waiting.push(job);
      const [packed, buffer] = pack(batch);
      worker.ref();
      worker.postMessage(packed, [buffer]);
      return job.promise;
    },
    async close() {
      const running = [...threads];
      threads.clear();
      await Promise.all(running.map(({ worker }) => worker.terminate()));
    },
  };
}
