import { Option, type Command } from 'commander';
import { dsdModeOption, numberBetween } from './arguments.ts';
import type { SetupOptions } from './setup-run.ts';
import { addSoundOptions } from './sound-options.ts';

const choice = (flags: string, description: string, choices: string[]): Option =>
  new Option(flags, description).choices(choices);

export function registerSetup(program: Command): void {
  const setup = program
    .command('setup')
    .description("store an output's profile and make it the current output; with no options, run the guided setup")
    .argument('<device>', 'the output, as `onebit devices` lists it')
    .addOption(dsdModeOption('how the device takes DSD'))
    .addOption(
      choice('--max-dsd <multiple>', 'the highest DSD rate that it takes', ['64', '128', '256', '512', '1024']),
    )
    .addOption(
      choice('--volume <kind>', "bypassed, applied by Onebit, or the device's own", ['fixed', 'software', 'device']),
    )
    .option(
      '--device-volume <dB>',
      "move the device's own control now, and unmute it; 0 may be very loud",
      numberBetween(-120, 0),
    )
    .option('--lock <seconds>', 'how long it stays silent while it locks', numberBetween(0, 10))
    .addOption(
      choice('--swap <modes...>', 'the modes in which it swaps left and right', [
        'dop',
        'dop-pair',
        'native',
        'pcm',
        'none',
      ]),
    )
    .addOption(choice('--exclusive <switch>', 'take a built-in output for Onebit alone', ['on', 'off']))
    .option('--max-rate <Hz>', 'the highest rate at which it is sent PCM', numberBetween(44_100, 3_072_000))
    .option('--network', 'also look for network streamers, for up to 15 s')
    .option('--buffer <ms>', "the device's buffer", numberBetween(100, 2000))
    .addOption(choice('--fallback <kind>', 'what to send when it cannot take a DSD rate', ['pcm', 'lower-dsd']))
    .addOption(choice('--pcm-as-dsd <multiple>', 'send PCM as DSD', ['off', '64', '128', '256', '512']))
    .option(
      '--corner <Hz>',
      'where the filter on DSD converted to high-rate PCM starts',
      numberBetween(20_000, 150_000),
    )
    .addOption(choice('--replay-gain <mode>', 'level tracks or albums', ['off', 'track', 'album']))
    .option('--crossfade <seconds>', 'overlap tracks; 0 turns it off', numberBetween(0, 12))
    .option('--import <file>', 'start from a profile file')
    .option('--export', 'print the profile as a file that --import reads')
    .option('--forget', 'remove the stored profile')
    .action(async (device: string, options: SetupOptions) => (await import('./setup-run.ts')).setup(device, options));
  addSoundOptions(setup);
}
