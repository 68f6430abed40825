import { constants } from 'node:os';
import { describeFormat, dsdMultiple } from '../audio.ts';
import { openByteFile } from '../formats/byte-file.ts';
import { LIMITS } from '../formats/limits.ts';
import type { TrackRef } from '../formats/types.ts';
import { type Converted, convertFile } from '../convert/convert-file.ts';
import { describeFaults } from '../convert/track-run.ts';
import type { ConvertOptions } from '../convert/types.ts';
import { clockTime, printError, printJson, printLine, printNote, printProgress } from './print.ts';

export interface ConvertFlags
  extends Pick<ConvertOptions, 'rate' | 'bits' | 'dsd' | 'dop' | 'dither'>, Pick<TrackRef, 'track' | 'area'> {
  gain?: number | 'auto';
  fadeIn?: number;
  fadeOut?: number;
  eq?: string;
  corner?: number;
  threads?: number;
  force?: boolean;
  json?: boolean;
}

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const TERMINAL_MS = 100;
/** A log keeps every line, so it gets few. */
const LOG_MS = 2000;

async function optionsOf(flags: ConvertFlags): Promise<ConvertOptions> {
  const { rate, bits, dsd, dop, dither, gain, fadeIn, fadeOut, corner, eq } = flags;
  const options = {
    rate,
    bits,
    dsd,
    dop,
    dither,
    gainDb: gain,
    fadeInSeconds: fadeIn,
    fadeOutSeconds: fadeOut,
    cornerHz: corner,
  };
  if (eq === undefined) return options;
  const { parseEqText } = await import('../formats/eq-text.ts');
  const file = await openByteFile(eq);
  // One byte more than the limit is enough for the parser to refuse it.
  const text = await file.read(0, LIMITS.eqBytes + 1).finally(() => file.close());
  const { bands, preampDb, warnings } = parseEqText(text, eq);
  warnings.forEach(printError);
  return { ...options, bands, preampDb };
}

function progressPrinter(output: string): (fraction: number) => void {
  const [print, interval] = process.stderr.isTTY ? [printProgress, TERMINAL_MS] : [printNote, LOG_MS];
  const start = performance.now();
  let printedAt = start;
  return (fraction) => {
    const now = performance.now();
    if (now - printedAt < interval || fraction === 0) return;
    printedAt = now;
    const secondsLeft = ((now - start) / 1000) * (1 / fraction - 1);
    print(`${Math.floor(100 * fraction)}%, ${clockTime(Math.ceil(secondsLeft))} left: ${output}`);
  };
}

function summary(output: string, { from, to, dop, seconds, bitExact, gainDb }: Converted): string {
  const [before, after] = [describeFormat(from), describeFormat(to) + (dop ? ' as DoP' : '')];
  const facts = [before === after ? after : `${before} to ${after}`, clockTime(seconds)];
  if (gainDb !== 0) facts.push(`gain ${gainDb > 0 ? '+' : ''}${gainDb.toFixed(2)} dB`);
  if (bitExact) facts.push('bit for bit');
  return `${output}: ${facts.join(', ')}`;
}

function asJson(path: string, { to, dop, seconds, bitExact, gainDb, clipped, overloads, warnings }: Converted): object {
  const depth = { bits: to.kind === 'pcm' ? to.bits : null, dsd: to.kind === 'dsd' ? dsdMultiple(to.rate) : null };
  return {
    path,
    sampleRate: to.rate,
    channels: to.channels,
    ...depth,
    dop,
    seconds,
    bitExact,
    gainDb,
    clipped,
    overloads,
    warnings,
  };
}

export async function convert(input: string, output: string, flags: ConvertFlags): Promise<void> {
  const cancel = new AbortController();
  const stop = (signal: NodeJS.Signals): void => cancel.abort(signal);
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  try {
    const ref = { path: input, track: flags.track, area: flags.area };
    const controls = {
      signal: cancel.signal,
      onProgress: progressPrinter(output),
      replace: flags.force,
      threads: flags.threads,
    };
    const converted = await convertFile(ref, output, await optionsOf(flags), controls);
    printProgress('');
    describeFaults(output, converted).forEach(printError);
    if (flags.json) printJson(asJson(output, converted));
    else printLine(summary(output, converted));
  } catch (error) {
    if (!cancel.signal.aborted) throw error;
    printError(`${output}: cancelled, so it was not written`);
    process.exitCode = 128 + constants.signals[cancel.signal.reason as NodeJS.Signals];
  } finally {
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
  }
}
