import { resolve } from 'node:path';
import type { Command } from 'commander';
import type { Api } from '../api/router.ts';
import { messageOf, OnebitError } from '../errors.ts';
import { dataFolder } from '../paths.ts';
import type { PlayerStatus } from '../playback/types.ts';
import { numberBetween } from './arguments.ts';
import { entryName, routeLine } from './play-view.ts';
import { clockTime, printError, printJson, printLine } from './print.ts';

async function withApp(work: (api: Api) => Promise<unknown>): Promise<void> {
  const { connectToRunningApp } = await import('../api/server/client.ts');
  const connection = await connectToRunningApp(dataFolder());
  try {
    await work(connection.api);
  } catch (error) {
    throw new OnebitError('invalid', messageOf(error), { cause: error });
  } finally {
    connection.close();
  }
}

function statusJson({
  state,
  seconds,
  device,
  bitPerfect,
  route,
  entry,
  volume,
  problem,
  underruns,
}: PlayerStatus): object {
  const track = entry && {
    path: entry.info.ref.path,
    title: entry.title,
    artist: entry.info.tags.artist ?? null,
    album: entry.info.tags.album ?? null,
    seconds: entry.info.seconds,
  };
  const volumeDb = volume.fixedBecause === null ? volume.db : null;
  return {
    state,
    seconds,
    device,
    bitPerfect,
    route,
    track,
    volumeDb,
    muted: volume.muted,
    problem: problem?.message ?? null,
    underruns,
  };
}

function printStatus({ state, seconds, device, route, entry, problem }: PlayerStatus): void {
  printLine(entry ? `${state}: ${entryName(entry)}  ${clockTime(seconds)} / ${clockTime(entry.info.seconds)}` : state);
  printLine(route ? routeLine(route, device) : `Output: ${device}`);
  for (const { title, detail, proved } of route?.steps ?? [])
    printLine(`  ${title}: ${detail}${proved ? '' : ' (assumed)'}`);
  if (problem) printLine(problem.message);
}

const PLAIN_COMMANDS = {
  pause: 'pause, keeping the device open',
  resume: 'go on playing',
  next: 'skip to the next track',
  previous: 'go back to the start of the track, or to the one before',
  stop: 'stop, and let go of the device',
} as const;

export function registerCtl(program: Command): void {
  const ctl = program.command('ctl').description('control the running app or server');
  ctl
    .command('play')
    .description('replace the queue and play')
    .argument('<paths...>')
    .action((paths: string[]) =>
      withApp(async (api) => {
        const { problems } = await api.player.playPaths({ paths: paths.map((path) => resolve(path)) });
        problems.forEach(printError);
        if (problems.length > 0) process.exitCode = 1;
      }),
    );
  for (const name of Object.keys(PLAIN_COMMANDS) as (keyof typeof PLAIN_COMMANDS)[]) {
    ctl
      .command(name)
      .description(PLAIN_COMMANDS[name])
      .action(() => withApp((api) => api.player[name]()));
  }
  ctl
    .command('seek')
    .description('go to a place in the track')
    .argument('<seconds>', 'from its start', numberBetween(0, 1e6))
    .action((seconds: number) => withApp((api) => api.player.seek({ seconds })));
  ctl
    .command('volume')
    .description('set the volume of an output whose volume is set to software')
    .argument('<dB>', '0 or less', numberBetween(-120, 0))
    .action((db: number) => withApp((api) => api.player.setVolume({ db })));
  for (const [name, muted, description] of [
    ['mute', true, 'silence the output, and play on'],
    ['unmute', false, 'end a mute'],
  ] as const) {
    ctl
      .command(name)
      .description(description)
      .action(() => withApp((api) => api.sound.mute({ muted })));
  }
  ctl
    .command('status')
    .description('say what is playing, and how')
    .option('--json', 'print JSON')
    .action(({ json }: { json?: boolean }) =>
      withApp(async (api) => {
        const status = await api.player.status();
        if (json) printJson(statusJson(status));
        else printStatus(status);
      }),
    );
}
