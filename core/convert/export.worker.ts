import { parentPort, workerData } from 'node:worker_threads';
import { Exporter } from './exporter.ts';
import type { ExportProgress, ExportRequest } from './types.ts';

const port = parentPort!;
const cancel = new AbortController();
const report = (progress: ExportProgress): void => port.postMessage(progress);

port.once('message', () => cancel.abort());
report(await new Exporter(workerData as ExportRequest, report, cancel.signal).run());
port.close();
