/** A line break in a tag or a name would start a line of the sender's choosing. */
export function oneLine(text: string): string {
  // oxlint-disable-next-line no-control-regex
  return text.replace(/[\0-\x1f\x7f]/g, ' ');
}

export function line(key: string, value: string | number): string {
  return `${key}: ${typeof value === 'string' ? oneLine(value) : value}\n`;
}

/** A line for each field that has a value. */
export function lines(fields: Record<string, string | number | undefined>): string {
  return Object.entries(fields).reduce(
    (text, [key, value]) => (value === undefined ? text : text + line(key, value)),
    '',
  );
}

export function timeText(seconds: number): string {
  return new Date(1000 * Math.floor(seconds)).toISOString().replace('.000', '');
}

/** MPD cuts a length to whole milliseconds. */
export function durationText(seconds: number): string {
  return (Math.floor(seconds * 1000 + 1e-6) / 1000).toFixed(3);
}
