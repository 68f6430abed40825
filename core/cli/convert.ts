import { type Command, InvalidArgumentError, Option } from 'commander';
import { CROSSFEEDS, UPSAMPLING_FILTERS } from '../dsp/effects.ts';
import type { ConvertFlags } from './convert-options.ts';
import { numberBetween } from './arguments.ts';

function wholeNumberBetween(min: number, max: number): (text: string) => number {
  return (text) => {
    const value = numberBetween(min, max)(text);
    if (!Number.isInteger(value)) throw new InvalidArgumentError('Give a whole number.');
    return value;
  };
}

function numberAmong(...choices: number[]): (text: string) => number {
  return (text) => {
    if (!choices.includes(Number(text))) throw new InvalidArgumentError(`Give one of ${choices.join(', ')}.`);
    return Number(text);
  };
}

function gain(text: string): number | 'auto' {
  return text === 'auto' ? text : numberBetween(-120, 60)(text);
}

export function registerConvert(program: Command): void {
  const seconds = numberBetween(0, 86_400);
  program
    .command('convert')
    .description('convert to WAV, FLAC, DSF or DFF; with no change asked, the audio stays bit for bit')
    .usage('[options] <in> <out>\n       onebit convert [options] <in...> <folder> --to <format>')
    .argument('<in>', 'an audio file, a cue sheet or an SACD image; with --to, also folders and playlists')
    .argument(
      '<out...>',
      'the file to write, whose extension picks the format; with --to, more inputs and then a folder',
    )
    .addOption(
      new Option('--to <format>', 'write one file a track into a folder, going on from an earlier run')
        .choices(['wav', 'flac', 'dsf', 'dff'])
        .conflicts('track'),
    )
    .option('--rate <hz>', 'the sample rate (DSD becomes 176400 by default)', wholeNumberBetween(8000, 49_152_000))
    .option('--bits <bits>', '16, 24 or 32 (DSD becomes 24 by default)', numberAmong(16, 24, 32))
    .option('--dsd <multiple>', '64, 128, 256 or 512 (PCM becomes 64 by default)', numberAmong(64, 128, 256, 512))
    .option('--dop', 'keep DSD as DoP inside WAV or FLAC')
    .option('--gain <db>', 'a gain in dB, or "auto" to bring the peak just under the limit', gain)
    .option('--fade-in <seconds>', 'fade in from silence', seconds)
    .option('--fade-out <seconds>', 'fade out to silence', seconds)
    .option('--eq <file>', 'apply Equalizer APO or AutoEQ text, with automatic headroom')
    .option(
      '--convolve <file>',
      'apply an impulse response, a Convolver .cfg or a zip of them, with automatic headroom',
    )
    .addOption(new Option('--crossfeed <kind>', 'crossfeed for headphones').choices([...CROSSFEEDS, 'off']))
    .addOption(
      new Option('--filter <kind>', 'the filter that raises the rate of PCM, to DSD too').choices(UPSAMPLING_FILTERS),
    )
    .option(
      '--track <number>',
      'only this track of a cue sheet, an image or an edited master',
      wholeNumberBetween(1, 10_000),
    )
    .addOption(new Option('--area <area>', 'the area of an SACD image').choices(['stereo', 'multichannel']))
    .addOption(
      new Option('--dither <kind>', 'by default shaped for 16 bits, or else tpdf').choices(['none', 'tpdf', 'shaped']),
    )
    .option('--corner <hz>', "where DSD's ultrasonic noise is cut off, above 48 kHz", numberBetween(20_000, 150_000))
    .option('--threads <count>', 'by default, one for each core', wholeNumberBetween(1, 256))
    .option('--force', 'replace files that exist')
    .option('--json', 'print the result as JSON')
    .action(async (input: string, more: string[], flags: ConvertFlags, command: Command) => {
      const output = more.pop()!;
      if (flags.to) return (await import('./convert-shelf.ts')).convertMany([input, ...more], output, flags.to, flags);
      if (more.length > 0) command.error('error: several inputs need a folder and --to <format>');
      (await import('../convert/early-thread.ts')).startEarlyThread(input, flags.threads);
      await (await import('./convert-action.ts')).convert(input, output, flags);
    });
}
