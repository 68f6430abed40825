import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';

export const needsNamespaces = {
  skip:
    process.env.ONEBIT_HEAVY === '1' && process.platform === 'linux' ? false : 'set ONEBIT_HEAVY=1, as root on Linux',
};

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Starts a program that is killed when the test ends. */
export function startFor(context, [program, ...args], env = {}) {
  const child = spawn(program, args, { env: { ...process.env, ...env }, stdio: 'ignore' });
  const ended = once(child, 'close');
  const kill = () => (child.kill('SIGKILL'), ended);
  context.after(kill);
  return { child, kill };
}

let pairs = 0;

/** Two hosts on one cable that leads nowhere else: `computer` is 10.77.0.1, and `streamer` is 10.77.0.2 on "cable". */
export function networkPair(context) {
  const ip = (line) => execFileSync('ip', line.split(' '));
  const [computer, streamer] = ['a', 'b'].map((side) => `onebit-${process.pid}-${pairs}${side}`);
  pairs++;
  for (const name of [computer, streamer]) {
    ip(`netns add ${name}`);
    context.after(() => ip(`netns del ${name}`));
  }
  ip(`-n ${computer} link add cable type veth peer name cable netns ${streamer}`);
  for (const [index, name] of [computer, streamer].entries()) {
    ip(`-n ${name} addr add 10.77.0.${index + 1}/24 dev cable`);
    for (const link of ['lo', 'cable']) ip(`-n ${name} link set ${link} up`);
    ip(`-n ${name} route add default dev cable`);
  }
  return {
    onComputer: (...command) => ['ip', 'netns', 'exec', computer, ...command],
    onStreamer: (...command) => ['ip', 'netns', 'exec', streamer, ...command],
    setLink: (state) => ip(`-n ${computer} link set cable ${state}`),
  };
}
