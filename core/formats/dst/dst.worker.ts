import { parentPort, workerData } from 'node:worker_threads';
import { type CodedFrame, createBatchDecoder, type FrameShape } from './decoder.ts';

const decode = createBatchDecoder(workerData as FrameShape);

parentPort?.on('message', (frames: (CodedFrame | undefined)[]) => {
  const batch = decode(frames);
  parentPort?.postMessage(batch, [batch.dsd.buffer]);
});
