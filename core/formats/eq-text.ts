/** An equaliser file's parametric bands alone, for a caller that can hold nothing else. eq-file.ts reads all of it. */
import type { EqBand } from '../dsp/effects.ts';
import { OnebitError } from '../errors.ts';
import { parseEqLines, type EqLine } from './eq-lines.ts';

export interface EqText {
  bands: EqBand[];
  preampDb: number;
  /** One line for each thing in the file that was left out. */
  warnings: string[];
}

const MOST_BANDS = 64;
const MOST_WARNINGS = 20;

const BEYOND_BANDS: Partial<Record<EqLine['kind'], string>> = {
  graphiceq: 'GraphicEQ is not supported here: use the parametric form, which AutoEQ calls ParametricEQ.txt',
  convolution: 'convolution is not supported',
  include: 'Include is not followed: import that file itself',
  delay: 'delays are not supported',
};

/** Refuses a file that gives nothing, or too much, and shortens the list of warnings. */
export function checkEq(
  fileName: string,
  lines: EqLine[],
  found: { bands: number; anything: boolean },
  warnings: string[],
): string[] {
  if (!found.anything && warnings.length > 0) throw new OnebitError('unsupported', warnings[0]);
  if (lines.every(({ kind }) => kind === 'channel' || kind === 'include' || kind === 'skipped'))
    throw new OnebitError('invalid', `${fileName}: it has no lines such as "Filter 1: ON PK Fc 100 Hz Gain -3 dB Q 1"`);
  if (found.bands > MOST_BANDS)
    throw new OnebitError('limit', `${fileName}: it has ${found.bands} filters, and the limit is ${MOST_BANDS}`);
  const unlisted = warnings.length - MOST_WARNINGS;
  return unlisted > 0
    ? [...warnings.slice(0, MOST_WARNINGS), `${fileName}: ${unlisted} more lines were left out`]
    : warnings;
}

export function parseEqText(bytes: Uint8Array, fileName: string): EqText {
  const lines = parseEqLines(bytes, fileName);
  const sides = (['FL', 'FR'] as const).map((speaker) => ({ speaker, bands: [] as EqBand[], preampDb: 0 }));
  const reasons: string[] = [];
  let selected = sides;
  for (const line of lines) {
    let reason = line.kind === 'skipped' ? line.reason : BEYOND_BANDS[line.kind];
    if (line.kind === 'channel') {
      selected = sides.filter(({ speaker }) => line.speakers === 'all' || line.speakers.includes(speaker));
      if (selected.length === 0) reason = 'what follows is for neither left nor right, and is left out';
    }
    for (const side of selected) {
      if (line.kind === 'preamp') side.preampDb += line.gainDb;
      if (line.kind === 'band' && line.band) side.bands.push(line.band);
    }
    if (reason) reasons.push(`${line.place}: ${reason}`);
  }

  const [left, right] = sides.map(({ bands, preampDb }) => ({ bands, preampDb }));
  const bands = Math.max(left.bands.length, right.bands.length);
  const warnings = checkEq(fileName, lines, { bands, anything: bands > 0 }, reasons);
  if (JSON.stringify(left) !== JSON.stringify(right))
    throw new OnebitError('unsupported', `${fileName}: left and right differ, and here all channels are treated alike`);
  return { ...left, warnings };
}
