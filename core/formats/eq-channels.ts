/** What an equaliser file's lines come to on each channel. */
import type { Speaker } from '../audio.ts';
import type { GraphicPoint } from '../dsp/convolution/graphic-eq.ts';
import type { EqBand } from '../dsp/effects.ts';
import { NUMBERED_SPEAKERS } from '../dsp/speaker-names.ts';
import { LineError, parseNumber } from './eq-filter-line.ts';
import { atPlace, type EqLine } from './eq-lines.ts';

export interface EqChannel {
  speaker: Speaker;
  bands: EqBand[];
  gainDb: number;
  delayMs: number;
  delaySamples: number;
  graphics: GraphicPoint[][];
  /** A file's channels go round the selected speakers, and this one is number `turn` of those. */
  convolutions: { line: EqLine; turn: number }[];
}

const [LONGEST_DELAY_MS, LONGEST_DELAY_SAMPLES] = [1000, 48_000];
const LARGEST_GRAPHIC_DB = 120;
const MOST_CURVES = 8;

function addDelay(channel: EqChannel, text: string): void {
  const [, figure, unit] = /^(\S+?) ?(ms|samples?)\b/i.exec(text) ?? [];
  if (!unit) throw new LineError('a delay is given in ms or in samples');
  const delay = parseNumber(figure, 'delay');
  if (unit.length === 2) channel.delayMs += delay;
  else channel.delaySamples += Math.round(delay);
  if (delay < 0 || channel.delayMs > LONGEST_DELAY_MS || channel.delaySamples > LONGEST_DELAY_SAMPLES)
    throw new LineError(`a delay must be from 0 to ${LONGEST_DELAY_MS} ms, or ${LONGEST_DELAY_SAMPLES} samples`);
}

function parseGraphic(text: string): GraphicPoint[] {
  const numbers = text
    .split(/,? |,$/)
    .filter(Boolean)
    .map((word) => parseNumber(word.slice(0, 40), 'value'));
  if (numbers.length === 0 || numbers.length % 2 !== 0)
    throw new LineError('GraphicEQ needs pairs of a frequency and a gain');
  const points = Array.from({ length: numbers.length / 2 }, (_, at) => ({
    hertz: numbers[2 * at],
    gainDb: numbers[2 * at + 1],
  }));
  const wrong = points.find(
    ({ hertz, gainDb }) => !(hertz >= 0 && hertz < 1e7) || Math.abs(gainDb) > LARGEST_GRAPHIC_DB,
  );
  if (wrong) throw new LineError(`${wrong.gainDb} dB at ${wrong.hertz} Hz is outside what the equaliser can do`);
  return points.map(({ hertz, gainDb }) => ({ hertz: Math.max(hertz, 0.1), gainDb })).sort((a, b) => a.hertz - b.hertz);
}

function apply(line: EqLine, channel: EqChannel, turn: number): void {
  if (line.kind === 'band' && line.band) channel.bands.push(line.band);
  if (line.kind === 'preamp') channel.gainDb += line.gainDb;
  if (line.kind === 'delay') addDelay(channel, line.text);
  if (line.kind === 'graphiceq') channel.graphics.push(parseGraphic(line.text));
  if (line.kind === 'convolution') channel.convolutions.push({ line, turn });
  if (Math.max(channel.graphics.length, channel.convolutions.length) > MOST_CURVES)
    throw new LineError(`a channel may have at most ${MOST_CURVES} lines of this kind`);
}

/** A file that names no speaker but left and right is for stereo, and gives only those. */
export function channelsOf(lines: EqLine[]): EqChannel[] {
  const named = lines.flatMap((line) => (line.kind === 'channel' && line.speakers !== 'all' ? line.speakers : []));
  const stereo = named.every((speaker) => speaker === 'FL' || speaker === 'FR');
  const speakers = stereo ? NUMBERED_SPEAKERS.slice(0, 2) : [...new Set([...NUMBERED_SPEAKERS, ...named])];
  const channels = speakers.map((speaker): EqChannel => ({
    speaker,
    bands: [],
    gainDb: 0,
    delayMs: 0,
    delaySamples: 0,
    graphics: [],
    convolutions: [],
  }));
  let selected = channels;
  for (const line of lines) {
    if (line.kind === 'channel')
      selected =
        line.speakers === 'all' ? channels : line.speakers.map((speaker) => channels[speakers.indexOf(speaker)]);
    else atPlace(line.place, () => selected.forEach((channel, turn) => apply(line, channel, turn)));
  }
  return channels;
}

/** Takes the bands that every channel has out of their own lists. */
export function takeCommonBands(channels: EqChannel[]): EqBand[] {
  return [...channels[0].bands].filter((band) => {
    const places = channels.map(({ bands }) =>
      bands.findIndex((other) => JSON.stringify(other) === JSON.stringify(band)),
    );
    if (places.includes(-1)) return false;
    channels.forEach(({ bands }, index) => bands.splice(places[index], 1));
    return true;
  });
}
