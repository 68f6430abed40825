/** The lines of Equalizer APO's configuration, as also written by AutoEQ and Room EQ Wizard. */
import { stripVTControlCharacters } from 'node:util';
import type { Speaker } from '../audio.ts';
import type { EqBand } from '../dsp/effects.ts';
import { speakerNamed } from '../dsp/speaker-names.ts';
import { OnebitError } from '../errors.ts';
import { type DecimalMark, decimalMarkOf, LineError, parseBand, parseNumber } from './eq-filter-line.ts';
import { LIMITS } from './limits.ts';
import { decodeText } from './text.ts';

type Content =
  | { kind: 'band'; band?: EqBand }
  | { kind: 'preamp'; gainDb: number }
  | { kind: 'channel'; speakers: Speaker[] | 'all' }
  /** `text` is tidied, except for a file's name. */
  | { kind: 'delay' | 'graphiceq' | 'convolution' | 'include'; text: string }
  | { kind: 'skipped'; reason: string };

/** `place` names the file and the line. A band that is off has no `band`. */
export type EqLine = Content & { place: string };

const LARGEST_PREAMP_DB = 60;
/** Far more than a filter needs. */
const LONGEST_FILTER_LINE = 500;

const UNSUPPORTED_COMMANDS = new Map([
  ['copy', 'copying between channels is not supported'],
  ['device', 'Device is ignored: the filters apply to the output that you import them into'],
  ['eval', 'expressions are not supported'],
  ['vstplugin', 'plug-ins are not supported'],
  ['loudnesscorrection', 'loudness correction is not supported'],
]);

/** Undoes what word processors, web pages, terminals and spreadsheets do to a line, and drops its comment. */
function tidy(line: string): string {
  return stripVTControlCharacters(line)
    .normalize('NFKC')
    .replace(/#.*/, '')
    .replace(/[\u2010-\u2015\u2212]/g, '-')
    .replace(/\p{Cf}|"/gu, '')
    .replace(/[\s;]+/g, ' ')
    .trim();
}

function readFilter(line: string, mark: DecimalMark): Content {
  if (line.length > LONGEST_FILTER_LINE) throw new LineError(`it is longer than ${LONGEST_FILTER_LINE} characters`);
  const parts = /^(?:filter ?\d* ?:? ?)?(on|off)\b ?([a-z]*) ?(.*)/i.exec(line);
  if (!parts) throw new LineError('a filter must be ON or OFF');
  const [, state, name, words] = parts;
  if (state.toUpperCase() === 'OFF' || name.toUpperCase() === 'NONE') return { kind: 'band' };
  if (!name) throw new LineError('it gives no type of filter, such as PK');
  const band = parseBand(name, words, mark);
  return band ? { kind: 'band', band } : { kind: 'skipped', reason: `${name} filters are not supported` };
}

function readPreamp(words: string): Content {
  const gainDb = parseNumber(words.replace(/ ?db\b.*/i, ''), 'preamp');
  if (Math.abs(gainDb) > LARGEST_PREAMP_DB) throw new LineError(`its preamp is beyond ${LARGEST_PREAMP_DB} dB`);
  return { kind: 'preamp', gainDb };
}

function readChannels(words: string): Content {
  const names = words.toUpperCase().split(/[ ,]+/);
  const speakers = [...new Set(names.flatMap((name) => speakerNamed(name) ?? []))];
  return { kind: 'channel', speakers: names.includes('ALL') ? 'all' : speakers };
}

/** Titles and notes give nothing. */
function readLine(raw: string, line: string, mark: DecimalMark): Content | undefined {
  if (/^(filter ?\d* ?:|(filter ?\d* )?(on|off) [a-z]+ .*\bfc)/i.test(line)) return readFilter(line, mark);
  const [, word = '', text = ''] = /^([a-z]+) ?: ?(.*)/i.exec(line) ?? /^(preamp) (.*)/i.exec(line) ?? [];
  const kind = word.toLowerCase();
  if (kind === 'preamp') return readPreamp(text);
  if (kind === 'channel') return readChannels(text);
  if (kind === 'delay' || kind === 'graphiceq') return { kind, text };
  if (kind === 'convolution' || kind === 'include')
    return {
      kind,
      text: raw
        .slice(raw.indexOf(':') + 1)
        .replace(/\s#\s.*|\p{Cf}|"/gu, '')
        .trim(),
    };
  if (kind === 'if') throw new LineError('conditions are not supported: keep only the filters that you want');
  const reason = /\bfc ?\d/i.test(line)
    ? 'it looks like a filter, but does not begin with "Filter:"'
    : UNSUPPORTED_COMMANDS.get(kind);
  return reason === undefined ? undefined : { kind: 'skipped', reason };
}

/** Words the fault of a line as that of its place. */
export function atPlace<Result>(place: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw error instanceof LineError ? new OnebitError('invalid', `${place}: ${error.message}`) : error;
  }
}

export function parseEqLines(bytes: Uint8Array, fileName: string): EqLine[] {
  if (bytes.length > LIMITS.eqBytes) {
    throw new OnebitError('limit', `${fileName}: an equaliser file may have at most ${LIMITS.eqBytes / 2 ** 20} MiB`);
  }
  const raw = decodeText(bytes).split(/[\n\u0085\u2028\u2029]/);
  const lines = raw.map(tidy);
  const mark = decimalMarkOf(lines.join('\n'));
  return lines.flatMap((line, index) => {
    const place = `${fileName}: line ${index + 1}`;
    const content = atPlace(place, () => readLine(raw[index], line, mark));
    return content ? [{ ...content, place }] : [];
  });
}
