/** Tags and file names may hold control characters, which a terminal would obey. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}

export function printLine(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

const CLEAR_LINE = '\r\x1b[2K';

/** One line on standard error that is rewritten in place, in a terminal only. An empty text clears it. */
export function printProgress(text: string): void {
  if (process.stderr.isTTY)
    process.stderr.write(CLEAR_LINE + printable(text).slice(0, (process.stderr.columns || 80) - 1));
}

export function printNote(text: string): void {
  printProgress('');
  process.stderr.write(`${printable(text)}\n`);
}

export function printError(text: string): void {
  printNote(`onebit: ${text}`);
}

/** "3:07" or "1:02:03". */
export function clockTime(seconds: number): string {
  const whole = Math.floor(seconds);
  const pad = (part: number): string => String(part % 60).padStart(2, '0');
  const minutes = Math.floor(whole / 60);
  return whole >= 3600 ? `${Math.floor(whole / 3600)}:${pad(minutes)}:${pad(whole)}` : `${minutes}:${pad(whole)}`;
}
