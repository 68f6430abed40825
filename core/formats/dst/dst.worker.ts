import { parentPort, workerData } from 'node:worker_threads';
import { type CodedBatch, createBatchDecoder, type FrameShape } from './decoder.ts';

const decode = createBatchDecoder(workerData as FrameShape);

parentPort?.on('message', (coded: CodedBatch) => {
  const batch = decode(coded);
  parentPort?.postMessage(batch, [batch.dsd.buffer]);
});
