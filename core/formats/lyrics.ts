// Lyrics, from an .lrc file beside the track or from its tags.
import { dirname, extname, resolve } from 'node:path';
import { wholeTags } from './open.ts';
import { FileFinder } from './file-finder.ts';
import { readSheetText } from './sheet-file.ts';
import { valuesOf } from './tags/values.ts';
import type { TrackRef } from './types.ts';

export interface Lyrics {
  /** If so, every line has its time, and they are in that order. */
  timed: boolean;
  lines: { text: string; seconds?: number }[];
  source: 'file' | 'tag';
}

const MOST_LINES = 5000;
const LONGEST_LINE = 1000;
const TIME = /\s*\[(?:(\d{1,2}):(?=\d+:\d+[.,]))?(\d{1,3}):(\d{1,2})(?:[.,:](\d{1,3}))?\]/gy;
const WORD_TIME = /<\d{1,3}:\d{1,2}(?:[.:]\d{1,3}){0,2}>/g;
const HEADER = /^\[(?:ar|al|ti|au|by|re|ve|id|la|length|offset|tool|#):.*\]$/i;

export function parseLyrics(text: string): Omit<Lyrics, 'source'> | undefined {
  const written = text.split(/\r\n?|\n/, MOST_LINES).map((line) => line.trim().slice(0, LONGEST_LINE));
  const offset = written.map((line) => /^\[offset:\s*([+-]?\d{1,9})\s*\]$/i.exec(line)?.[1]).find(Boolean);
  const timed = written.flatMap((line) => {
    const words = line.replace(TIME, '').replace(WORD_TIME, '').replace(/ +/g, ' ').trim();
    return [...line.matchAll(TIME)].map(([, hours = 0, minutes, seconds, fraction = '']) => {
      const ms =
        ((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)) * 1000 + Number(fraction.padEnd(3, '0'));
      return { text: words, seconds: Math.max(0, ms - Number(offset ?? 0)) / 1000 };
    });
  });
  if (timed.some((line) => line.text))
    return { timed: true, lines: timed.slice(0, MOST_LINES).sort((a, b) => a.seconds - b.seconds) };
  const plain = written
    .filter((line) => !HEADER.test(line))
    .map((line) => line.replace(TIME, ''))
    .join('\n')
    .trim();
  return plain ? { timed: false, lines: plain.split('\n').map((line) => ({ text: line })) } : undefined;
}

async function textBeside({ path, track }: TrackRef): Promise<string> {
  if (track !== undefined) return '';
  const finder = new FileFinder(dirname(path));
  const stem = resolve(path.slice(0, path.length - extname(path).length));
  const found =
    (await finder.ignoringCase(`${stem}.lrc`)) ?? (await finder.ignoringCase(`${stem}${extname(path)}.lrc`));
  return found ? readSheetText(found).catch(() => '') : '';
}

/** Timed lyrics come before plain ones, and then a file before a tag. */
export async function readLyrics(ref: TrackRef): Promise<Lyrics | undefined> {
  const values = valuesOf(await wholeTags(ref));
  const texts = [await textBeside(ref), ...(values.get('SYNCEDLYRICS') ?? []), ...(values.get('LYRICS') ?? [])];
  const found = texts.flatMap((text, index): Lyrics[] => {
    const lyrics = parseLyrics(text);
    return lyrics ? [{ ...lyrics, source: index === 0 ? 'file' : 'tag' }] : [];
  });
  return found.find(({ timed }) => timed) ?? found[0];
}
