import { connect } from '../../core/api/server/client.ts';
import { startOnebit } from './cli.ts';
import { scratchFolder } from './scratch.ts';
import { until } from './until.ts';

/**
 * Starts `onebit serve` on a free port, with a scratch data folder unless `home` is given. Its remote, if switched
 * on, stays on loopback. `stop` ends it as Ctrl-C would, and gives its exit code and all that it printed.
 */
export async function serveApp({ env = {}, home = scratchFolder(), args = ['--port', '0'], ...options } = {}) {
  const fullEnv = { ONEBIT_HOME: home, ONEBIT_REMOTE_HOST: '127.0.0.1', ...env };
  const { child, printed, done } = startOnebit(['serve', ...args], fullEnv, options);
  const kill = () => child.kill('SIGKILL');
  process.once('exit', kill);
  void done.then(() => process.off('exit', kill));

  const url = await until(() => {
    if (child.exitCode !== null) throw new Error(`onebit serve ended: ${printed.stderr}`);
    return /^(http\S+)\n/.exec(printed.stdout)?.[1];
  });
  const { origin, searchParams } = new URL(url);
  const token = searchParams.get('token');
  const { api } = await connect(origin, token);
  function stop(signal = 'SIGINT') {
    child.kill(signal);
    return done;
  }
  return { url, origin, token, api, home, env: fullEnv, child, printed, stop };
}
