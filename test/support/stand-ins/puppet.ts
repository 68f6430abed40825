// Imported first by every thread and process of `onebit play`. It obeys the lines added to the file that PUPPET names:
//   key TEXT                    the listener presses this, at what Onebit takes for a terminal
//   answer WORD TEXT            the same, once Onebit has printed that word
//   stall player|host|all MS    that JavaScript does nothing for so long
//   crash host                  the driver host dies
import { readFileSync } from 'node:fs';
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

let obeyed = orders().length;
setInterval(() => {
  for (const order of orders().slice(obeyed)) {
    obeyed++;
    const [verb, whom, milliseconds] = order.split(' ');
    if (verb === 'key') terminal.write(order.slice('key '.length));
    if (verb === 'answer') answerTo(whom, order.slice(`answer ${whom} `.length));
    if (whom !== 'all' && whom !== (isHost ? 'host' : 'player')) continue;
    if (verb === 'stall') Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, Number(milliseconds));
    if (verb === 'crash') process.kill(process.pid, 'SIGKILL');
  }
}, 25).unref();
