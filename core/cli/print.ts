/** Tags and file names may hold controls that a terminal would obey, or that would turn the line round. */
const CONTROLS = /[\p{Cc}\u202a-\u202e\u2066-\u2069\u2028\u2029]/gu;

export function printable(text: string): string {
  return text.replace(CONTROLS, ' ');
}

export function printLine(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

export function printJson(value: unknown): void {
  const spelt = (sign: string): string =>
    sign === '\n' ? sign : `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`;
  process.stdout.write(`${JSON.stringify(value, null, 2).replace(CONTROLS, spelt)}\n`);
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
