import { trackInfo } from '../../core/formats/open.ts';
import { confirmationsFor } from '../../core/output/profile.ts';
import { Engine } from '../../core/playback/engine/engine.ts';
import { Outputs } from '../../core/playback/outputs.ts';
import { PathSwitch } from '../../core/playback/path-switch.ts';
import { Player } from '../../core/playback/player.ts';
import { scratchFolder } from './scratch.ts';
import { DEEP_BUFFER_MS } from './studio.ts';
import { createTestDac } from './test-dac.ts';
import { until } from './until.ts';

let dac;

/** ALSA reads its configuration once, so a process has one set of test devices. */
export function processDac() {
  dac ??= createTestDac();
  Object.assign(process.env, dac.env);
  return dac;
}

/** The real player, with its threads, on a test device or the Virtual DAC. Other options are fields of the profile. */
export async function livePlayer(context, device, { dsd = 'dop', settings = {}, ...changes } = {}) {
  const earlierTakes = device === 'Virtual DAC' ? 0 : processDac().takes(device).length;
  const home = scratchFolder();
  const notices = [];
  const outputs = new Outputs(home, (message) => notices.push(message));
  await until(async () => (await outputs.refresh()).some(({ name, rates }) => name === device && rates.length > 0));
  outputs.updateProfile(device, { confirmed: confirmationsFor(dsd), bufferMs: DEEP_BUFFER_MS, ...changes });
  outputs.select(device);
  const engine = new Engine(home);
  const awake = { holds: 0 };
  const keepAwake = () => (awake.holds++, () => awake.holds--);
  const player = new Player({
    engine: new PathSwitch(engine, home),
    outputs,
    keepAwake,
    settings: { fades: true, releaseAfterSeconds: 300, ...settings },
  });
  player.on('notice', ({ message }) => notices.push(message));
  context.after(() => player.close());
  return {
    player,
    outputs,
    engine,
    notices,
    awake,
    home,
    takes: () => processDac().takes(device).slice(earlierTakes),
    async play(...paths) {
      await player.add(await Promise.all(paths.map(async (path) => ({ info: await trackInfo({ path }) }))), {
        when: 'now',
      });
    },
    heard: (seconds) => until(() => player.status().seconds >= seconds),
    ended: () =>
      until(() => {
        const { state, problem } = player.status();
        if (problem) throw new Error(problem.message);
        return state === 'stopped';
      }),
  };
}
