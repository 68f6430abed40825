import { type AudioFormat, type DsdFormat, dsdMultiple, type PcmFormat, rateFamily } from '../audio.ts';
import { defaultCornerHz } from '../dsp/decimator.ts';
import type { UpsamplingFilter } from '../dsp/effects.ts';
import type { Dither } from '../dsp/quantiser.ts';
import { LOWEST_RESAMPLED_RATE } from '../dsp/resampler.ts';
import { OnebitError } from '../errors.ts';
import type { TrackInfo } from '../formats/types.ts';
import type { StoredFormat } from '../formats/write/types.ts';
import { hasTone, type Tone, toneHeadroomDb, toneOf } from './tone.ts';
import type { ConvertContainer, ConvertOptions } from './types.ts';
import { WRITERS } from './writers.ts';

/** All that a conversion does to its audio. It is plain data, which each thread gets a copy of. */
export interface Plan {
  from: AudioFormat;
  to: AudioFormat;
  /** The rate at which the signal is worked on in floating point. Without one, its samples are taken as they are. */
  floatRate?: number;
  cornerHz?: number;
  gainDb: number;
  tone: Tone;
  filter: UpsamplingFilter;
  /** A CD's pre-emphasis is undone wherever its samples are not simply copied. */
  deEmphasis: boolean;
  fadeInSeconds: number;
  fadeOutSeconds: number;
  dither: Dither;
  container: ConvertContainer;
  /** What the file holds: `to`, or for DoP the PCM that carries it. */
  stored: StoredFormat;
}

type SourceFacts = Pick<TrackInfo, 'format' | 'codec' | 'lossless' | 'preEmphasis'>;
type Refuse = (cause: string) => never;

const DSD_MULTIPLES = [64, 128, 256, 512, 1024];
const [LOWEST_PCM_RATE, HIGHEST_PCM_RATE] = [8000, 1_536_000];

function layoutOf({ channels, speakers }: AudioFormat): Pick<AudioFormat, 'channels' | 'speakers'> {
  return { channels, ...(speakers && { speakers }) };
}

/** PCM of either family becomes DSD of the 44.1 kHz family, which every DSD player takes. */
function dsdTarget(from: AudioFormat, { rate, dsd }: ConvertOptions, refuse: Refuse): DsdFormat {
  const own = from.kind === 'dsd' ? from.rate : 64 * 44100;
  const chosen = rate ?? (dsd ? dsd * rateFamily(own) : own);
  if (!DSD_MULTIPLES.includes(dsdMultiple(chosen))) refuse(`${chosen} Hz is not a DSD rate, such as 2822400 for DSD64`);
  if (dsd && dsd !== dsdMultiple(chosen)) refuse(`DSD${dsd} does not have a rate of ${chosen} Hz`);
  return { kind: 'dsd', rate: chosen, ...layoutOf(from) };
}

function pcmTarget(
  source: SourceFacts,
  container: ConvertContainer,
  options: ConvertOptions,
  refuse: Refuse,
): AudioFormat {
  const from = source.format;
  if (options.dsd) refuse(`${container.toUpperCase()} holds DSD only as DoP: ask for DoP, or write DSF or DFF`);
  const rate = options.rate ?? (from.kind === 'dsd' ? 4 * rateFamily(from.rate) : from.rate);
  if (rate !== from.rate || from.kind === 'dsd') {
    if (!Number.isInteger(rate) || rate < LOWEST_PCM_RATE || rate > HIGHEST_PCM_RATE)
      refuse(`the rate of PCM must be a whole number from ${LOWEST_PCM_RATE} to ${HIGHEST_PCM_RATE} Hz`);
  }
  const mayStayFloat = container === 'wav' && !options.bits && !toneOf(options, from).delaysSeconds;
  if (from.kind === 'float' && source.lossless && mayStayFloat) return { ...from, rate };
  return { kind: 'pcm', rate, bits: options.bits ?? (from.kind === 'pcm' ? from.bits : 24), ...layoutOf(from) };
}

function dopCarrier(dsd: DsdFormat, bits: number = 24, refuse: Refuse): PcmFormat {
  if (bits < 24) refuse('DoP needs 24 bits or more');
  return { kind: 'pcm', rate: dsd.rate / 16, bits, ...layoutOf(dsd) };
}

function floatRateFor(
  from: AudioFormat,
  to: AudioFormat,
  hasEffects: boolean,
  filter: UpsamplingFilter,
): number | undefined {
  if (to.kind === 'dsd') {
    if (from.kind !== 'dsd') return from.rate;
    return from.rate === to.rate ? undefined : 8 * rateFamily(to.rate);
  }
  // These filters run in order, and raise the rate themselves.
  if (filter !== 'linear' && to.rate > from.rate) return from.rate;
  const fits = from.kind === 'pcm' && to.kind === 'pcm' ? from.bits <= to.bits : from.kind === to.kind;
  return fits && from.rate === to.rate && !hasEffects ? undefined : to.rate;
}

/** Decides what to do, or refuses in the name of `path`, the file to be written. An automatic gain starts at 0 dB. */
export function planConversion(
  source: SourceFacts,
  container: ConvertContainer,
  options: ConvertOptions,
  path: string,
): Plan {
  const refuse: Refuse = (cause) => {
    throw new OnebitError('invalid', `${path}: ${cause}`);
  };
  const from = source.format;
  const holdsDsd = container === 'dsf' || container === 'dff';
  if (holdsDsd && (options.dop || options.bits))
    refuse(`${container.toUpperCase()} holds plain DSD: for ${options.dop ? 'DoP' : 'PCM'}, write WAV or FLAC`);
  const dop = !holdsDsd && (options.dop || (source.codec === 'dop' && !options.rate && !options.bits));
  const to = holdsDsd || dop ? dsdTarget(from, options, refuse) : pcmTarget(source, container, options, refuse);
  const stored = dop ? dopCarrier(to as DsdFormat, options.bits, refuse) : to;
  const refusal = WRITERS[container].refusal(stored);
  if (refusal) refuse(refusal);
  if (from.rate < LOWEST_RESAMPLED_RATE && to.rate !== from.rate)
    refuse(`audio below ${LOWEST_RESAMPLED_RATE} Hz cannot be resampled`);

  const { fadeInSeconds = 0, fadeOutSeconds = 0 } = options;
  const tone = toneOf(options, from);
  const filter = from.kind === 'dsd' ? 'linear' : (options.filter ?? 'linear');
  const gainDb = options.gainDb === 'auto' ? 'auto' : (options.gainDb ?? 0) + toneHeadroomDb(tone, options.preampDb);
  const floatRate = floatRateFor(from, to, gainDb !== 0 || hasTone(tone), filter);
  const remodulates = from.kind === 'dsd' && to.kind === 'dsd';
  return {
    from,
    to,
    floatRate,
    // A modulator must not be fed the noise of the one before, nor signal that its own noise would bury.
    cornerHz: options.cornerHz ?? (remodulates ? defaultCornerHz(Math.min(from.rate, to.rate)) : undefined),
    gainDb: gainDb === 'auto' ? 0 : gainDb,
    tone,
    filter,
    deEmphasis: source.preEmphasis === true && floatRate !== undefined,
    fadeInSeconds,
    fadeOutSeconds,
    dither: options.dither ?? (to.kind === 'pcm' && to.bits === 16 ? 'shaped' : 'tpdf'),
    container,
    stored,
  };
}

/** The signal in floating point, with its EQ but before any gain or fade: what an automatic gain measures. */
export function measuringPlan(plan: Plan): Plan {
  const { from } = plan;
  const floatRate = plan.floatRate ?? (from.kind === 'dsd' ? 2 * rateFamily(from.rate) : from.rate);
  const rate = plan.to.kind === 'dsd' ? floatRate : plan.to.rate;
  const to: AudioFormat = { kind: 'float', rate, ...layoutOf(from) };
  return { ...plan, floatRate, to, gainDb: 0, fadeInSeconds: 0, fadeOutSeconds: 0 };
}

export function hasFades(plan: Plan): boolean {
  return plan.fadeInSeconds > 0 || plan.fadeOutSeconds > 0;
}

export function hasEffects(plan: Plan): boolean {
  return plan.gainDb !== 0 || hasTone(plan.tone);
}

export function isBitExact(plan: Plan): boolean {
  return plan.floatRate === undefined && !hasEffects(plan) && !hasFades(plan) && !plan.tone.delaysSeconds;
}

/** Whether the output may be longer than the input, by what a filter or a delay holds at the end. */
export function ringsOn({ tone, fadeOutSeconds }: Plan): boolean {
  return (tone.filters.length > 0 || tone.delaysSeconds !== undefined) && fadeOutSeconds === 0;
}

/** Whether the plan has a stage with feedback or a sense of time, whose work threads cannot share. */
export function needsOrder(plan: Plan): boolean {
  if (hasTone(plan.tone) || plan.tone.delaysSeconds || hasFades(plan) || plan.deEmphasis) return true;
  if (plan.floatRate === undefined) return plan.gainDb !== 0;
  return plan.floatRate !== plan.to.rate || (plan.to.kind === 'pcm' && plan.dither === 'shaped');
}

/** The signal between the work that threads share and the stages that must run in order. */
export function renderedFormat({ to, floatRate }: Plan): AudioFormat {
  return floatRate === undefined ? to : { kind: 'float', rate: floatRate, ...layoutOf(to) };
}
