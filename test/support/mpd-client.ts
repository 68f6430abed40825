import { once } from 'node:events';
import { connect } from 'node:net';

const END = /(?:^|\n)(?:OK(?: MPD \S+)?|ACK \[[^\n]*)\n$/;

export const quoted = (text) => `"${text.replace(/["\\]/g, '\\$&')}"`;

/** The values of one key in a reply. */
export const valuesIn = (reply, key) =>
  reply.split('\n').flatMap((line) => (line.startsWith(`${key}: `) ? [line.slice(key.length + 2)] : []));

/** The plainest client: `where` is a port on loopback, or a socket's path. A reply that was cut off ends in "(closed)". */
export async function connectMpd(where) {
  const socket = typeof where === 'number' ? connect(where, '127.0.0.1') : connect(where);
  let chunks = [];
  let wake = () => {};
  socket.on('data', (chunk) => (chunks.push(chunk), wake()));
  socket.on('error', () => {}).on('close', () => wake());

  async function readBytes() {
    const tail = () => Buffer.concat(chunks.slice(-2).map((chunk) => chunk.subarray(-9000))).toString('latin1');
    while (!END.test(tail()) && !socket.closed) await new Promise((resolve) => (wake = resolve));
    const reply = Buffer.concat([...chunks, Buffer.from(END.test(tail()) ? '' : '(closed)')]);
    chunks = [];
    return reply;
  }

  const read = async () => (await readBytes()).toString();
  const askBytes = (text) => (socket.write(`${text}\n`), readBytes());
  const ask = async (text) => (await askBytes(text)).toString();
  await once(socket, 'connect');
  return { greeting: await read(), socket, read, ask, askBytes, close: () => socket.destroy() };
}
