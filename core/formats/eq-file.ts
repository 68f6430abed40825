/** All that Onebit can apply of an Equalizer APO file, with the files that it names. */
import type { Filter, Response } from '../dsp/convolution/filter.ts';
import { designGraphicEq } from '../dsp/convolution/graphic-eq.ts';
import { convolveTaps } from '../dsp/convolution/spectra.ts';
import type { BySpeaker } from '../dsp/effects.ts';
import { OnebitError } from '../errors.ts';
import { channelsOf, takeCommonBands, type EqChannel } from './eq-channels.ts';
import { parseEqLines, type EqLine } from './eq-lines.ts';
import { checkEq, type EqText } from './eq-text.ts';
import { fileOnDisk, readWhole, type NamedFile } from './filter/files.ts';
import { readImpulse, type Impulse } from './filter/impulse.ts';
import { checkSize, checkTotalSize } from './filter/limits.ts';
import { makeFilter } from './filter/make-filter.ts';
import { findNamed } from './filter/read-filter.ts';
import { LIMITS } from './limits.ts';

/** `bands` are those that all channels share, and `preampDb` is the loudest channel's. */
export interface EqFile extends EqText {
  /** What is left for single channels. The gains are 0 dB or less. */
  channels: BySpeaker<Pick<EqChannel, 'bands' | 'gainDb' | 'delayMs' | 'delaySamples'>>;
  /** The GraphicEQ and Convolution lines. */
  filter: Filter | null;
}

const MOST_INCLUDES = 100;
const LOWEST_GAIN_DB = -120;
const GRAPHIC_RATES = [44_100, 48_000];

/** Follows the lines that name other files. */
class Gatherer {
  readonly lines: EqLine[] = [];
  readonly impulses = new Map<EqLine, Impulse>();
  #includes = 0;
  #taps = 0;
  #selection: EqLine = { kind: 'channel', speakers: 'all', place: '' };

  async add(bytes: Uint8Array, name: string, file: NamedFile | undefined): Promise<void> {
    for (const line of parseEqLines(bytes, name)) {
      this.lines.push(line);
      if (line.kind === 'channel') this.#selection = line;
      if (line.kind !== 'include' && line.kind !== 'convolution') continue;
      if (!file)
        throw new OnebitError(
          'unsupported',
          `${line.place}: it needs ${line.text}, so it must be opened from its folder`,
        );
      const named = await findNamed(file, line.text, line.place);
      await (line.kind === 'include' ? this.#include(line, named) : this.#convolve(line, named));
    }
  }

  async #include({ place }: EqLine, file: NamedFile): Promise<void> {
    if (++this.#includes > MOST_INCLUDES)
      throw new OnebitError('limit', `${place}: over ${MOST_INCLUDES} files are included, or one includes itself`);
    const selection = this.#selection;
    await this.add(await readWhole(file, LIMITS.eqBytes), file.name, file);
    this.lines.push((this.#selection = selection));
  }

  async #convolve(line: EqLine, file: NamedFile): Promise<void> {
    const impulse = await readImpulse(file);
    checkTotalSize(line.place, (this.#taps += impulse.channels.length * impulse.channels[0].length));
    this.impulses.set(line, impulse);
  }
}

/** Equalizer APO skips a file of another rate, so people list one for each. Each rate gets a response of its own. */
function responseAt(rate: number, name: string, channels: EqChannel[], impulses: Map<EqLine, Impulse>): Response {
  const recipes = channels.map(({ graphics, convolutions }) => {
    const files = convolutions
      .map(({ line, turn }) => ({ ...impulses.get(line)!, turn }))
      .filter((file) => file.rate === rate);
    return { graphics, parts: files.map((file) => file.channels[file.turn % file.channels.length]) };
  });
  const [first] = recipes;
  const alike = recipes.every(
    ({ graphics, parts }) =>
      JSON.stringify(graphics) === JSON.stringify(first.graphics) &&
      parts.length === first.parts.length &&
      parts.every((part, index) => part === first.parts[index]),
  );
  const routes = (alike ? [first] : recipes).map(({ graphics, parts }, channel) => {
    const start = graphics.length > 0 ? designGraphicEq(graphics, rate) : Float64Array.of(1);
    checkSize(
      name,
      parts.reduce((sum, { length }) => sum + length - 1, start.length),
      rate,
    );
    return { input: channel, output: channel, taps: parts.reduce(convolveTaps, start) };
  });
  return { rate, speakers: alike ? [] : channels.map(({ speaker }) => speaker), routes };
}

function ownParts(channels: EqChannel[], preampDb: number): EqFile['channels'] {
  const least = (key: 'delayMs' | 'delaySamples'): number => Math.min(...channels.map((channel) => channel[key]));
  const parts: EqFile['channels'] = {};
  for (const channel of channels) {
    const gainDb = Math.max(LOWEST_GAIN_DB, channel.gainDb - preampDb);
    const [delayMs, delaySamples] = [channel.delayMs - least('delayMs'), channel.delaySamples - least('delaySamples')];
    if (channel.bands.length > 0 || gainDb || delayMs || delaySamples)
      parts[channel.speaker] = { bands: channel.bands, gainDb, delayMs, delaySamples };
  }
  return parts;
}

/** Without `file`, where the bytes lie, a line that names another file is refused. */
export async function parseEqFile(bytes: Uint8Array, name: string, file?: NamedFile): Promise<EqFile> {
  const gatherer = new Gatherer();
  await gatherer.add(bytes, name, file);
  const { lines, impulses } = gatherer;
  const reasons = lines.flatMap((line) => {
    if (line.kind === 'skipped') return [`${line.place}: ${line.reason}`];
    return line.kind === 'channel' && line.speakers.length === 0
      ? [`${line.place}: it names no known channel, so what follows is left out`]
      : [];
  });
  const channels = channelsOf(lines);
  const filtered = channels.some(({ graphics, convolutions }) => graphics.length + convolutions.length > 0);
  const mostBands = Math.max(...channels.map(({ bands }) => bands.length));
  const anything =
    filtered || mostBands > 0 || channels.some(({ delayMs, delaySamples }) => delayMs + delaySamples > 0);
  const warnings = checkEq(name, lines, { bands: mostBands, anything }, reasons);

  const bands = takeCommonBands(channels);
  const preampDb = Math.max(...channels.map(({ gainDb }) => gainDb));
  const rates = impulses.size > 0 ? [...new Set([...impulses.values()].map(({ rate }) => rate))] : GRAPHIC_RATES;
  const filter = filtered
    ? makeFilter(
        name,
        rates.map((rate) => responseAt(rate, name, channels, impulses)),
      )
    : null;
  return { bands, preampDb, channels: ownParts(channels, preampDb), filter, warnings };
}

export async function readEqFile(path: string): Promise<EqFile> {
  const file = fileOnDisk(path);
  return parseEqFile(await readWhole(file, LIMITS.eqBytes), path, file);
}
