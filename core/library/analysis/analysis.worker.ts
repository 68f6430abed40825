/** Analyses one track, stores the result, reports it and ends. */
import { constants, setPriority } from 'node:os';
import { parentPort, workerData } from 'node:worker_threads';
import { errorData, OnebitError, type ErrorData } from '../../errors.ts';
import { openSource, probe } from '../../formats/open.ts';
import type { TrackRef } from '../../formats/types.ts';
import { analyseSource } from './analyse-source.ts';
import { AnalysisCache, stampsOf } from './cache.ts';
import type { Analysis } from './types.ts';

export interface AnalysisOrder {
  dataFolder: string;
  ref: TrackRef;
  /** Shared memory. Anything but 0 in it means stop. */
  stop: Int32Array;
}

export type AnalysisReply = { analysis: Analysis } | { error: ErrorData };

async function analyse({ dataFolder, ref, stop }: AnalysisOrder): Promise<Analysis> {
  const { audioFiles = [] } = await probe(ref.path);
  const stamps = await stampsOf([ref.path, ...audioFiles]);
  const source = await openSource(ref);
  try {
    const analysis = await analyseSource(source, () => {
      if (Atomics.load(stop, 0)) throw new OnebitError('cancelled', `${ref.path}: the analysis was stopped`);
    });
    new AnalysisCache(dataFolder).put(ref, stamps, analysis);
    return analysis;
  } finally {
    await source.close();
  }
}

// On Linux a priority belongs to one thread. Elsewhere this would slow the music's threads too.
if (process.platform === 'linux') setPriority(constants.priority.PRIORITY_LOW);

const reply: AnalysisReply = await analyse(workerData as AnalysisOrder).then(
  (analysis) => ({ analysis }),
  (error: unknown) => ({ error: errorData(error) }),
);
parentPort?.postMessage(reply);
