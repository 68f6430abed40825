import { availableParallelism } from 'node:os';
import { convertShelf } from '../convert/convert-shelf.ts';
import { describeFaults } from '../convert/track-run.ts';
import type { ConvertContainer } from '../convert/types.ts';
import { type ConvertFlags, optionsOf } from './convert-options.ts';
import { asJson, progressPrinter, summary, untilStopped } from './convert-report.ts';
import { printError, printJson, printLine, printProgress } from './print.ts';

export function convertMany(
  inputs: string[],
  folder: string,
  container: ConvertContainer,
  flags: ConvertFlags,
): Promise<void> {
  return untilStopped(async (signal) => {
    const request = {
      inputs,
      folder,
      container,
      options: await optionsOf(flags),
      area: flags.area,
      replace: flags.force,
    };
    const showProgress = progressPrinter();
    const results = new Map<string, object>();
    const { written, skipped, failures, state } = await convertShelf(request, {
      signal,
      threads: flags.threads ?? availableParallelism(),
      onProgress: ({ fraction, current = '' }) => showProgress(fraction, current),
      onFailure: printError,
      onWritten({ path, track }, converted) {
        printProgress('');
        describeFaults(path, converted).forEach(printError);
        if (flags.json) results.set(path, { source: track.ref, ...asJson(path, converted) });
        else printLine(summary(path, converted));
      },
    });
    printProgress('');
    if (flags.json) printJson({ written: written.map((path) => results.get(path)), skipped, failures });
    else printLine(`${folder}: ${written.length} written, ${skipped.length} already there, ${failures.length} failed`);
    if (failures.length > 0) process.exitCode = 1;
    if (state === 'cancelled') signal.throwIfAborted();
  }, `${folder}: stopped; the same command goes on from here`);
}
