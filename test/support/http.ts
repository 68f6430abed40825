import { request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { WebSocket } from 'ws';

/** Unlike `fetch`, this sends the path and the headers exactly as given. */
export async function rawRequest(origin, path, { headers = {}, method = 'GET' } = {}) {
  const response = await new Promise((resolve, reject) => {
    request(origin, { path, headers, method, agent: false }, resolve).on('error', reject).end();
  });
  return { status: response.statusCode, headers: response.headers, body: await buffer(response) };
}

/** Gives the open socket, or the HTTP status with which it was refused. */
export function rawSocket(origin, path, headers = {}) {
  return new Promise((resolve, reject) => {
    const socket = new WebSocket(origin + path, { headers });
    socket.on('open', () => resolve(socket)).on('error', reject);
    socket.on('unexpected-response', (_request, response) => resolve(response.resume().statusCode));
  });
}
