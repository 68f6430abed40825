// Imported first by every thread and process of `onebit play`. It obeys the lines added to the file that PUPPET names:
//   key TEXT                    the listener presses this, at what Onebit takes for a terminal
//   answer WORD TEXT            the same, once Onebit has printed that word
//   stall player|host|all MS    that JavaScript does nothing for so long
//   ... MS BYTES FILE           and until the file has grown by so much, for a device that a busy machine slows
//   crash host                  the driver host dies
import { readFileSync, statSync } from 'node:fs';
import { PassThrough } from 'node:stream';
import { isMainThread } from 'node:worker_threads';

const isHost = Boolean(process.send);
const orders = () => readFileSync(process.env.PUPPET, 'utf8').split('\n').slice(0, -1);
const terminal = Object.assign(new PassThrough(), { isTTY: true, setRawMode: () => terminal });
if (isMainThread && !isHost) Object.defineProperty(process, 'stdin', { value: terminal });

function answerTo(word, keys) {
  const write = process.stderr.write.bind(process.stderr);
  process.stderr.write = (text, ...rest) => {
    if (String(text).includes(word)) setImmediate(() => terminal.write(keys));
    return write(text, ...rest);
  };
}

function stall(milliseconds, bytes, ...path) {
  const block = (time) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, time);
  const size = () => (bytes ? statSync(path.join(' ')).size : 0);
  const [wanted, deadline] = [size() + Number(bytes ?? 0), Date.now() + 10_000];
  block(Number(milliseconds));
  while (size() < wanted && Date.now() < deadline) block(10);
}

let obeyed = orders().length;
setInterval(() => {
  for (const order of orders().slice(obeyed)) {
    obeyed++;
    const [verb, whom, ...rest] = order.split(' ');
    if (verb === 'key') terminal.write(order.slice('key '.length));
    if (verb === 'answer') answerTo(whom, order.slice(`answer ${whom} `.length));
    if (whom !== 'all' && whom !== (isHost ? 'host' : 'player')) continue;
    if (verb === 'stall') stall(...rest);
    if (verb === 'crash') process.kill(process.pid, 'SIGKILL');
  }
}, 25).unref();
