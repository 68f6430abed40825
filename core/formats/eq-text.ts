/** The parametric filters of Equalizer APO's configuration, as also written by AutoEQ and Room EQ Wizard. */
import { stripVTControlCharacters } from 'node:util';
import type { EqBand } from '../dsp/effects.ts';
import { OnebitError } from '../errors.ts';
import { type DecimalMark, decimalMarkOf, LineError, parseBand, parseNumber } from './eq-filter-line.ts';
import { LIMITS } from './limits.ts';
import { decodeText } from './text.ts';

export interface EqText {
  bands: EqBand[];
  preampDb: number;
  /** One line for each thing in the file that was left out. */
  warnings: string[];
}

const MOST_BANDS = 64;
const MOST_WARNINGS = 20;
const LARGEST_PREAMP_DB = 60;
/** Far more than a filter needs. */
const LONGEST_FILTER_LINE = 500;

const UNSUPPORTED_COMMANDS = new Map([
  ['graphiceq', 'GraphicEQ is not supported: use the parametric form, which AutoEQ calls ParametricEQ.txt'],
  ['convolution', 'convolution is not supported'],
  ['include', 'Include is not followed: import that file itself'],
  ['copy', 'copying between channels is not supported'],
  ['delay', 'delays are not supported'],
  ['device', 'Device is ignored: the filters apply to the output that you import them into'],
  ['eval', 'expressions are not supported'],
  ['vstplugin', 'plug-ins are not supported'],
  ['loudnesscorrection', 'loudness correction is not supported'],
]);

type Side = Omit<EqText, 'warnings'>;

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

/** The file can treat channels apart and the equaliser cannot, so left and right are both read, to be compared. */
class Reader {
  readonly left: Side = { bands: [], preampDb: 0 };
  readonly right: Side = { bands: [], preampDb: 0 };
  /** Whether any line was a preamp or a filter, even one that is off. */
  recognised = false;
  readonly #mark: DecimalMark;
  #selected = [this.left, this.right];

  constructor(mark: DecimalMark) {
    this.#mark = mark;
  }

  /** Gives the reason why the line was left out, if that matters. Titles and notes pass in silence. */
  read(line: string): string | undefined {
    if (/^(filter ?\d* ?:|(filter ?\d* )?(on|off) [a-z]+ .*\bfc)/i.test(line)) return this.#readFilter(line);
    const [, word = '', rest = ''] = /^([a-z]+) ?: ?(.*)/i.exec(line) ?? /^(preamp) (.*)/i.exec(line) ?? [];
    const command = word.toLowerCase();
    if (command === 'preamp') this.#readPreamp(rest);
    if (command === 'channel') return this.#select(rest.toUpperCase().split(/[ ,]+/));
    if (command === 'if') throw new LineError('conditions are not supported: keep only the filters that you want');
    if (/\bfc ?\d/i.test(line)) return 'it looks like a filter, but does not begin with "Filter:"';
    return UNSUPPORTED_COMMANDS.get(command);
  }

  #readPreamp(words: string): void {
    const gainDb = parseNumber(words.replace(/ ?db\b.*/i, ''), 'preamp');
    if (Math.abs(gainDb) > LARGEST_PREAMP_DB) throw new LineError(`its preamp is beyond ${LARGEST_PREAMP_DB} dB`);
    for (const side of this.#selected) side.preampDb += gainDb;
    this.recognised = true;
  }

  #select(names: string[]): string | undefined {
    const named = (...aliases: string[]): boolean => names.some((name) => name === 'ALL' || aliases.includes(name));
    this.#selected = [...(named('L', '1') ? [this.left] : []), ...(named('R', '2') ? [this.right] : [])];
    return this.#selected.length === 0 ? 'what follows is for neither left nor right, and is left out' : undefined;
  }

  #readFilter(line: string): string | undefined {
    if (line.length > LONGEST_FILTER_LINE) throw new LineError(`it is longer than ${LONGEST_FILTER_LINE} characters`);
    const parts = /^(?:filter ?\d* ?:? ?)?(on|off)\b ?([a-z]*) ?(.*)/i.exec(line);
    if (!parts) throw new LineError('a filter must be ON or OFF');
    const [, state, name, words] = parts;
    const isUnused = state.toUpperCase() === 'OFF' || name.toUpperCase() === 'NONE';
    if (!isUnused && !name) throw new LineError('it gives no type of filter, such as PK');
    const band = isUnused ? undefined : parseBand(name, words, this.#mark);
    if (!isUnused && !band) return `${name} filters are not supported`;
    if (band) for (const side of this.#selected) side.bands.push(band);
    this.recognised = true;
    return undefined;
  }
}

export function parseEqText(bytes: Uint8Array, fileName: string): EqText {
  if (bytes.length > LIMITS.eqBytes) {
    throw new OnebitError('limit', `${fileName}: an equaliser file may have at most ${LIMITS.eqBytes / 2 ** 20} MiB`);
  }
  const lines = decodeText(bytes)
    .split(/[\n\u0085\u2028\u2029]/)
    .map(tidy);
  const reader = new Reader(decimalMarkOf(lines.join('\n')));
  const warnings: string[] = [];
  lines.forEach((line, index) => {
    const place = `${fileName}: line ${index + 1}`;
    try {
      const reason = reader.read(line);
      if (reason) warnings.push(`${place}: ${reason}`);
    } catch (error) {
      throw error instanceof LineError ? new OnebitError('invalid', `${place}: ${error.message}`) : error;
    }
  });

  const { left, right } = reader;
  if (left.bands.length === 0 && right.bands.length === 0 && warnings.length > 0) {
    throw new OnebitError('unsupported', warnings[0]);
  }
  if (!reader.recognised) {
    throw new OnebitError('invalid', `${fileName}: it has no lines such as "Filter 1: ON PK Fc 100 Hz Gain -3 dB Q 1"`);
  }
  if (JSON.stringify(left) !== JSON.stringify(right)) {
    throw new OnebitError(
      'unsupported',
      `${fileName}: left and right differ, and the equaliser treats all channels alike`,
    );
  }
  if (left.bands.length > MOST_BANDS) {
    throw new OnebitError('limit', `${fileName}: it has ${left.bands.length} filters, and the limit is ${MOST_BANDS}`);
  }
  const unlisted = warnings.splice(MOST_WARNINGS).length;
  if (unlisted > 0) warnings.push(`${fileName}: ${unlisted} more lines were left out`);
  return { ...left, warnings };
}
