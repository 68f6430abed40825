import { convertFile } from '../convert/convert-file.ts';
import { describeFaults } from '../convert/track-run.ts';
import { withLostBytes } from '../formats/raw-names.ts';
import { type ConvertFlags, optionsOf } from './convert-options.ts';
import { asJson, progressPrinter, summary, untilStopped } from './convert-report.ts';
import { printError, printJson, printLine, printProgress } from './print.ts';

export function convert(input: string, output: string, flags: ConvertFlags): Promise<void> {
  return untilStopped(async (signal) => {
    const ref = { path: await withLostBytes(input), track: flags.track, area: flags.area };
    const showProgress = progressPrinter();
    const onProgress = (fraction: number): void => showProgress(fraction, output);
    const controls = { signal, onProgress, replace: flags.force, threads: flags.threads };
    const converted = await convertFile(ref, output, await optionsOf(flags), controls);
    printProgress('');
    describeFaults(output, converted).forEach(printError);
    if (flags.json) printJson(asJson(output, converted));
    else printLine(summary(output, converted));
  }, `${output}: cancelled, so it was not written`);
}
