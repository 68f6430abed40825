import { type Command, InvalidArgumentError, Option } from 'commander';
import type { ConvertFlags } from './convert-action.ts';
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
    .description('convert a file to WAV, FLAC, DSF or DFF; with no change asked, the audio stays bit for bit')
    .argument('<in>', 'an audio file, a cue sheet or an SACD image')
    .argument('<out>', 'the file to write, whose extension picks the format')
    .option('--rate <hz>', 'the sample rate (DSD becomes 176400 by default)', wholeNumberBetween(8000, 49_152_000))
    .option('--bits <bits>', '16, 24 or 32 (DSD becomes 24 by default)', numberAmong(16, 24, 32))
    .option('--dsd <multiple>', '64, 128, 256 or 512 (PCM becomes 64 by default)', numberAmong(64, 128, 256, 512))
    .option('--dop', 'keep DSD as DoP inside WAV or FLAC')
    .option('--gain <db>', 'a gain in dB, or "auto" to bring the peak just under the limit', gain)
    .option('--fade-in <seconds>', 'fade in from silence', seconds)
    .option('--fade-out <seconds>', 'fade out to silence', seconds)
    .option('--eq <file>', 'apply Equalizer APO or AutoEQ text, with automatic headroom')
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
    .option('--force', 'replace OUT if it exists')
    .option('--json', 'print the result as JSON')
    .action(async (input: string, output: string, flags: ConvertFlags) => {
      const { convert } = await import('./convert-action.ts');
      await convert(input, output, flags);
    });
}
