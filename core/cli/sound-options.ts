import { InvalidArgumentError, Option, type Command } from 'commander';
import type { Speaker } from '../audio.ts';
import { CROSSFADE_CURVES, CROSSFEEDS, UPSAMPLING_FILTERS } from '../dsp/effects.ts';
import { speakerNamed } from '../dsp/speaker-names.ts';
import { SOUND_LIMITS, type SoundProfile } from '../output/sound-profile.ts';
import { numberBetween } from './arguments.ts';

export interface SoundOptions {
  eq?: string;
  convolve?: string;
  convolveRate?: number;
  crossfeed?: SoundProfile['crossfeed'];
  level?: [Speaker, number][];
  delay?: [Speaker, number][];
  invert?: Speaker[];
  balance?: number;
  mute?: 'on' | 'off';
  compare?: 'on' | 'off';
  preset?: string;
  savePreset?: string;
  deletePreset?: string;
  upsample?: SoundProfile['upsample'];
  filter?: SoundProfile['upsamplingFilter'];
  dsdGain?: number;
  crossfadeCurve?: SoundProfile['crossfadeCurve'];
}

function speakerOf(word: string): Speaker {
  const speaker = speakerNamed(word.trim());
  if (!speaker) throw new InvalidArgumentError('The channels are L, R, C, LFE, BL, BR, BC, SL and SR, or 1 to 8.');
  return speaker;
}

/** A parser for a list such as `L=-1.5,R=0`. */
function numbersBySpeaker(
  min: number,
  max: number,
): (text: string, earlier?: [Speaker, number][]) => [Speaker, number][] {
  return (text, earlier = []) => [
    ...earlier,
    ...text.split(',').map((entry): [Speaker, number] => {
      const [name, figure = ''] = entry.split('=');
      return [speakerOf(name), numberBetween(min, max)(figure)];
    }),
  ];
}

function upsampling(text: string): SoundProfile['upsample'] {
  const { lowestUpsampledRate: lowest, highestUpsampledRate: highest } = SOUND_LIMITS;
  if (text === 'off' || text === 'max') return text;
  if (/^\d+$/.test(text) && Number(text) >= lowest && Number(text) <= highest) return Number(text);
  throw new InvalidArgumentError(`Give off, max, or a rate from ${lowest} to ${highest}.`);
}

/** Adds the options of `setup` that shape the sound. */
export function addSoundOptions(setup: Command): void {
  const choice = (flags: string, description: string, choices: readonly string[]): Option =>
    new Option(flags, description).choices(choices);
  const { lowestLevelDb, highestLevelDb, delayMs, dsdGainDb } = SOUND_LIMITS;
  setup
    .option('--eq <file>', 'Equalizer APO or AutoEQ text, or "off"')
    .option('--convolve <file>', 'an impulse response, a Convolver .cfg or a zip of them; or "off", or "on" again')
    .option('--convolve-rate <Hz>', 'the rate of a raw filter whose name does not say', numberBetween(8000, 1_536_000))
    .addOption(choice('--crossfeed <kind>', 'for headphones', [...CROSSFEEDS, 'off']))
    .option(
      '--level <list>',
      "each channel's level in dB, such as L=-1.5,R=0",
      numbersBySpeaker(lowestLevelDb, highestLevelDb),
    )
    .option('--delay <list>', "each channel's delay in ms, such as R=0.4", numbersBySpeaker(0, delayMs))
    .option('--invert <list>', 'the channels whose polarity is inverted, such as L,R, or "none"', (text) =>
      text === 'none' ? [] : text.split(',').map(speakerOf),
    )
    .option('--balance <side>', 'from -1, left alone, to 1, right alone', numberBetween(-1, 1))
    .addOption(choice('--mute <state>', 'send silence', ['on', 'off']))
    .addOption(
      choice('--compare <state>', 'bypass the equaliser, filter and crossfeed at equal loudness', ['on', 'off']),
    )
    .option('--preset <name>', 'take on a named set of sound settings')
    .option('--save-preset <name>', 'store the sound settings under a name')
    .option('--delete-preset <name>', 'remove a preset')
    .option('--upsample <rate>', 'raise PCM to a rate in Hz, or "max", or "off"', upsampling)
    .addOption(choice('--filter <kind>', 'the filter for upsampling, and for PCM as DSD', UPSAMPLING_FILTERS))
    .option('--dsd-gain <dB>', 'added where DSD is converted to PCM, never clipping', numberBetween(0, dsdGainDb))
    .addOption(choice('--crossfade-curve <kind>', 'how two tracks are mixed', CROSSFADE_CURVES));
}
