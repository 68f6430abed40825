/** Numbers as people read them. */

/** "3:07" or "1:02:45". */
export function clock(seconds: number): string {
  const whole = Math.max(0, Math.floor(seconds));
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  const two = (value: number): string => String(value).padStart(2, '0');
  return `${hours > 0 ? `${hours}:${two(minutes)}` : minutes}:${two(whole % 60)}`;
}

/** "48 min", "2 h 5 min" or "12 days". */
export function duration(seconds: number): string {
  const minutes = Math.round(seconds / 60);
  if (seconds < 60) return `${Math.round(seconds)} s`;
  if (minutes < 60) return `${minutes} min`;
  if (minutes >= 72 * 60) return counted(Math.round(minutes / (24 * 60)), 'day');
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

export function kilohertz(rate: number): string {
  return `${rate / 1000} kHz`;
}

export function dsdName(rate: number): string {
  return `DSD${rate / (rate % 44_100 === 0 ? 44_100 : 48_000)}`;
}

/** With a sign, and a true minus. */
export function decibels(db: number, unit: string = 'dB'): string {
  const size = Math.abs(db).toFixed(1);
  return `${Number(size) === 0 ? '' : db > 0 ? '+' : '−'}${size} ${unit}`;
}

export function channelLayout(channels: number): string {
  return { 1: 'Mono', 2: 'Stereo', 5: '5.0', 6: '5.1', 8: '7.1' }[channels] ?? `${channels} channels`;
}

export function moment(time: number | string): string {
  return new Date(time).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
}

export function day(time: number): string {
  return new Date(time).toLocaleDateString(undefined, { dateStyle: 'medium' });
}

/** "412 MB" or "2.3 GB". */
export function dataSize(bytes: number): string {
  if (bytes >= 999.5e6) return `${(bytes / 1e9).toFixed(1)} GB`;
  return bytes >= 999.5e3 ? `${Math.round(bytes / 1e6)} MB` : `${Math.ceil(bytes / 1e3)} kB`;
}

export function fileName(path: string): string {
  return path.split(/[\\/]/).at(-1)!;
}

/** Joins the parts that there are with middle dots. */
export function dotted(...parts: (string | number | null | undefined | false)[]): string {
  return parts.filter(Boolean).join(' · ');
}
