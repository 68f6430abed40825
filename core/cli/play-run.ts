import { OnebitError } from '../errors.ts';
import { expandPaths } from '../formats/expand.ts';
import { restoreAfterCrash } from '../output/hardware.ts';
import { keepAwake } from '../output/keep-awake.ts';
import { setNetworkOutputs } from '../output/network/index.ts';
import { confirmationsFor, type Profile } from '../output/profile.ts';
import type { DsdMode } from '../output/types.ts';
import { dataFolder } from '../paths.ts';
import { Engine } from '../playback/engine/engine.ts';
import { FIXED_VOLUME_REASON, Outputs } from '../playback/outputs.ts';
import { PathSwitch } from '../playback/path-switch.ts';
import { Player } from '../playback/player.ts';
import { SettingsStore } from '../playback/settings.ts';
import type { PlayerStatus } from '../playback/types.ts';
import { showVolumeWarnings } from './device-volume.ts';
import { awaitNetworkOutput } from './network.ts';
import { listenForKeys } from './play-keys.ts';
import { showPlayer, showVirtualDacReport } from './play-view.ts';
import { printError, printNote, printProgress } from './print.ts';

export interface PlayOptions {
  device?: string;
  dsd?: DsdMode;
  start?: number;
  volume?: number;
  strict?: boolean;
  network?: boolean;
}

/** As a shell reports them: 128 and the signal's number. */
const SIGNAL_EXIT_CODES = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 } as const;

/** How long a streamer that has vanished may take to come back. */
const STREAMER_WAIT_MS = 60_000;

function reportFailure(message: string): void {
  printError(message);
  process.exitCode ??= 1;
}

async function chooseOutput(folder: string, { device, dsd, volume, network }: PlayOptions): Promise<Outputs> {
  const outputs = new Outputs(folder, printError);
  await restoreAfterCrash(folder);
  if (outputs.problem) throw outputs.problem;
  await outputs.refresh();
  if (network) await awaitNetworkOutput(outputs, device);
  const output = device === undefined ? outputs.current() : outputs.find(device);
  const changes: Partial<Profile> = dsd ? { confirmed: confirmationsFor(dsd), dsd48k: true } : {};
  if (volume !== undefined && output.profile.volume === 'software') changes.volumeDb = volume;
  else if (volume !== undefined && output.profile.volume === 'device')
    await outputs.setDeviceVolume(output.id, { db: volume });
  else if (volume) printError(`--volume is ignored on ${output.name}. ${FIXED_VOLUME_REASON}`);
  outputs.override(device === undefined ? undefined : output.id, changes);
  return outputs;
}

/** Resolves when the queue has ended, the listener has quit, or the device has failed with nobody there to resume. */
function untilOver(player: Player, outputs: Outputs): { over: Promise<void>; stopListening: () => void } {
  const { promise: over, resolve: end } = Promise.withResolvers<void>();
  const interrupt = (signal: keyof typeof SIGNAL_EXIT_CODES): void => {
    process.exitCode = SIGNAL_EXIT_CODES[signal];
    end();
  };
  for (const signal of Object.keys(SIGNAL_EXIT_CODES)) process.on(signal, interrupt);
  const stopListening = listenForKeys(player, outputs, { quit: end, interrupt: () => interrupt('SIGINT') });

  let waiting: NodeJS.Timeout | undefined;
  void over.then(() => clearTimeout(waiting));
  let before: PlayerStatus | undefined;
  player.on('status', (status) => {
    const { problem, state, seconds } = status;
    if (state === 'playing' && seconds !== before?.seconds) {
      clearTimeout(waiting);
      waiting = undefined;
    }
    if (problem && !before?.problem) {
      const giveUp = (): void => {
        reportFailure(seconds > 0 ? `${problem.message} (stopped at ${seconds.toFixed(1)} s)` : problem.message);
        end();
      };
      if (process.stdin.isTTY && seconds > 0) printNote(`${problem.message} Press space to go on, or q to quit.`);
      else if (problem.code !== 'device-gone' || outputs.current().link !== 'network' || seconds === 0) giveUp();
      else if (!waiting) {
        printNote(`${problem.message} Waiting for it to come back.`);
        waiting = setTimeout(giveUp, STREAMER_WAIT_MS);
      }
    }
    if (state === 'stopped' && before && before.state !== 'stopped') end();
    before = status;
  });
  return { over, stopListening };
}

export async function play(paths: string[], options: PlayOptions): Promise<void> {
  const folder = dataFolder();
  const engine = new Engine(folder);
  const audioPath = new PathSwitch(engine, folder);
  try {
    engine.threads();
    const [outputs, { tracks, problems }] = await Promise.all([chooseOutput(folder, options), expandPaths(paths)]);
    problems.forEach(reportFailure);
    if (tracks.length === 0 && problems.length > 0) return;
    if (tracks.length === 0) throw new OnebitError('invalid', `${paths[0]}: there is no music in it`);
    const [{ ref, seconds }] = tracks;
    if (options.start && options.start >= seconds) {
      throw new OnebitError(
        'invalid',
        `${ref.path}: --start ${options.start} is past its end, at ${seconds.toFixed(2)} s`,
      );
    }

    const settings = new SettingsStore(folder, printError).get();
    const player = new Player({
      engine: audioPath,
      clock: engine.clock,
      outputs,
      keepAwake,
      settings: { ...settings, fades: settings.fades && !options.strict },
    });
    player.on('notice', ({ level, message }) => (level === 'error' ? reportFailure(message) : printError(message)));
    if (outputs.current().link === 'network') outputs.watch();
    engine.clock.setWatched(process.stderr.isTTY);
    showPlayer(player);
    showVolumeWarnings(player);
    engine.monitor.watchReports(showVirtualDacReport);
    const { over, stopListening } = untilOver(player, outputs);
    // A device that cannot be opened shows as the status's problem.
    await player
      .add(
        tracks.map((info) => ({ info })),
        { when: 'now', startSeconds: options.start },
      )
      .catch(() => {});
    await over;
    stopListening();
    await player.stop();
    await engine.monitor.settle();
  } finally {
    printProgress('');
    await audioPath.close();
    await setNetworkOutputs(false);
  }
}
