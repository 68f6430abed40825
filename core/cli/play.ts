import type { Command } from 'commander';
import { dsdModeOption, numberBetween } from './arguments.ts';
import type { PlayOptions } from './play-run.ts';

export function registerPlay(program: Command): void {
  program
    .command('play')
    .description('play files, folders, cue sheets, images or playlists in order, then exit')
    .argument('<paths...>')
    .option('--device <name>', 'the output, as `onebit devices` lists it')
    .addOption(dsdModeOption('how the device takes DSD, for this run only'))
    .option('--start <seconds>', 'start this far into the first track', numberBetween(0, 1e6))
    .option('--volume <dB>', 'for an output whose volume is set to software', numberBetween(-120, 0))
    .option('--network', 'also look for network streamers, for up to 15 s')
    .option('--strict', 'pause, seek, skip and stop with no fade')
    .addHelpText(
      'after',
      '\nKeys in a terminal: space pause, left and right seek, n next, p previous, + and - volume, q quit.',
    )
    .action(async (paths: string[], options: PlayOptions) => (await import('./play-run.ts')).play(paths, options));
}
