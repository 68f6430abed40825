// The entries of each playlist format, as they are written.
import { OnebitError } from '../../errors.ts';
import { extensionOf } from '../file-kinds.ts';
import type { TrackRef } from '../types.ts';
import { elementsAt, parseXml, textOf, type XmlElement } from '../xml.ts';

/** What an entry says that can tell the tracks of one image apart. */
export interface Clues extends Omit<TrackRef, 'path'> {
  startSeconds?: number;
  title?: string;
  seconds?: number;
  /** From the track's tags, so it need not be its place in the image. */
  trackNumber?: number;
}

export interface Entry extends Clues {
  /** Paths or addresses, of which the first that exists counts. */
  locations: string[];
}

export type PlaylistFormat = 'm3u' | 'pls' | 'xspf' | 'wpl';

function positive(text: string | undefined, scale = 1): number | undefined {
  return Number(text) > 0 ? Number(text) / scale : undefined;
}

function unquoted(line: string): string {
  return line.replace(/^"(.+)"$/, '$1');
}

function vlcStart(option: string): Clues {
  const start = /^start-time=([\d.]+)/.exec(option)?.[1];
  return start ? { startSeconds: Number(start) } : {};
}

function cluesOfComment(line: string): Clues {
  const [, name = '', value = ''] = /^#([\w-]+):(.*)$/s.exec(line) ?? [];
  const [first, second] = value.split(',');
  switch (name.toUpperCase()) {
    case 'EXTINF':
      return { seconds: positive(first.trim().split(' ')[0]), title: value.slice(first.length + 1).trim() };
    case 'EXTVLCOPT':
      return vlcStart(value);
    case 'EXT-KX-OFFSET':
      return { startSeconds: Number(first) / 1000 };
    case 'ONEBIT-TRACK':
      return { track: positive(first), ...((second === 'stereo' || second === 'multichannel') && { area: second }) };
    default:
      return {};
  }
}

function m3uEntries(lines: string[]): Entry[] {
  const entries: Entry[] = [];
  let clues: Clues = {};
  for (const line of lines) {
    if (line.startsWith('#')) Object.assign(clues, cluesOfComment(line));
    else {
      entries.push({ ...clues, locations: [unquoted(line)] });
      clues = {};
    }
  }
  return entries;
}

function plsEntries(lines: string[]): Entry[] {
  const keyed = lines
    .map((line) => /^(File|Title|Length)(\d+)\s*=(.+)$/is.exec(line))
    .filter((match) => match !== null);
  const values = new Map(keyed.map(([, key, number, value]) => [key.toLowerCase() + number, value.trim()]));
  return keyed
    .filter(([, key]) => key.toLowerCase() === 'file')
    .sort((a, b) => Number(a[2]) - Number(b[2]))
    .map(([, , number, value]) => ({
      locations: [unquoted(value.trim())],
      title: values.get(`title${number}`),
      seconds: positive(values.get(`length${number}`)),
    }));
}

function xspfEntry(track: XmlElement, base: string): Entry {
  const child = (name: string): string => textOf(elementsAt(track, name)[0]);
  // Audacious keeps a cue track's start in milliseconds.
  const start = elementsAt(track, 'meta').find((meta) => textOf(meta, 'rel') === 'seg-start');
  const locations = elementsAt(track, 'location').map((location) => textOf(location));
  return {
    locations: locations.flatMap((location) =>
      base && !/^(\w+:|\/)/.test(location) ? [base + location, location] : location,
    ),
    title: child('title'),
    seconds: positive(child('duration'), 1000),
    trackNumber: positive(child('tracknum')),
    ...(start && { startSeconds: Number(textOf(start)) / 1000 }),
    ...Object.assign({}, ...elementsAt(track, 'extension', 'option').map((option) => vlcStart(textOf(option)))),
  };
}

async function xmlEntries(path: string, text: string): Promise<[PlaylistFormat, Entry[]]> {
  const document = await parseXml(path, text);
  const [[playlist], [smil]] = [elementsAt(document, 'playlist'), elementsAt(document, 'smil')];
  if (playlist) {
    const base = textOf(playlist, 'base').replace(/[^/]*$/, '');
    return ['xspf', elementsAt(playlist, 'tracklist', 'track').map((track) => xspfEntry(track, base))];
  }
  if (!smil) throw new OnebitError('unsupported', `${path}: it is XML, but neither an XSPF nor a WPL playlist`);
  const media = elementsAt(smil, 'body', 'seq', 'media');
  if (media.length === 0 && elementsAt(smil, 'body', 'seq', 'smartplaylist').length > 0)
    throw new OnebitError('unsupported', `${path}: it is an auto playlist in WPL, which holds rules and no tracks`);
  const entryOf = (item: XmlElement): Entry => ({
    locations: [textOf(item, 'src')],
    title: textOf(item, 'tracktitle'),
    seconds: positive(textOf(item, 'duration'), 1000),
  });
  return ['wpl', media.map(entryOf)];
}

/** The text decides the format, since players save one under another's extension. */
export async function parsePlaylist(path: string, text: string): Promise<[PlaylistFormat, Entry[]]> {
  if (/^\s*<(\?|!|playlist|smil)/i.test(text)) return xmlEntries(path, text);
  const extension = extensionOf(path);
  if (extension === 'xspf' || extension === 'wpl')
    throw new OnebitError('damaged', `${path}: it is not XML, as ${extension.toUpperCase()} must be`);
  const lines = text
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
  const isPls = extension === 'pls' || /^\[playlist\]$/i.test(lines[0] ?? '');
  return isPls ? ['pls', plsEntries(lines)] : ['m3u', m3uEntries(lines)];
}
