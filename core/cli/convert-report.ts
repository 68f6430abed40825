import { constants } from 'node:os';
import { describeFormat, dsdMultiple } from '../audio.ts';
import type { Converted } from '../convert/track-run.ts';
import { clockTime, printError, printNote, printProgress } from './print.ts';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const TERMINAL_MS = 100;
/** A log keeps every line, so it gets few. */
const LOG_MS = 2000;

export function progressPrinter(): (fraction: number, subject: string) => void {
  const [print, interval] = process.stderr.isTTY ? [printProgress, TERMINAL_MS] : [printNote, LOG_MS];
  const start = performance.now();
  let printedAt = start;
  return (fraction, subject) => {
    const now = performance.now();
    if (now - printedAt < interval || fraction === 0) return;
    printedAt = now;
    const secondsLeft = ((now - start) / 1000) * (1 / fraction - 1);
    print(`${Math.floor(100 * fraction)}%, ${clockTime(Math.ceil(secondsLeft))} left: ${subject}`);
  };
}

export function summary(output: string, { from, to, dop, seconds, bitExact, gainDb }: Converted): string {
  const [before, after] = [describeFormat(from), describeFormat(to) + (dop ? ' as DoP' : '')];
  const facts = [before === after ? after : `${before} to ${after}`, clockTime(seconds)];
  if (gainDb !== 0) facts.push(`gain ${gainDb > 0 ? '+' : ''}${gainDb.toFixed(2)} dB`);
  if (bitExact) facts.push('bit for bit');
  return `${output}: ${facts.join(', ')}`;
}

export function asJson(
  path: string,
  { to, dop, seconds, bitExact, gainDb, clipped, overloads, warnings }: Converted,
): object {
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

/** Runs `work` until it ends or the user stops it, in which case `lastWords` are printed. */
export async function untilStopped(work: (signal: AbortSignal) => Promise<void>, lastWords: string): Promise<void> {
  const cancel = new AbortController();
  const stop = (signal: NodeJS.Signals): void => cancel.abort(signal);
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  try {
    await work(cancel.signal);
  } catch (error) {
    if (!cancel.signal.aborted) throw error;
    printError(lastWords);
    process.exitCode = 128 + constants.signals[cancel.signal.reason as NodeJS.Signals];
  } finally {
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
  }
}
