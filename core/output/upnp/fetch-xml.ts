import { request, type IncomingMessage } from 'node:http';
import { NETWORK_LIMITS } from '../network/limits.ts';

const TURN_MS = 50;

export interface XmlRequest {
  headers?: Record<string, string>;
  body?: string;
  timeoutMs?: number;
  signal: AbortSignal;
}

/** One exchange on a connection of its own, bounded in size and in time. It follows no redirect and uses no proxy. */
export async function fetchXml(
  url: URL,
  { headers, body, timeoutMs = NETWORK_LIMITS.answerMs, signal }: XmlRequest,
): Promise<{ status: number; bytes: Buffer }> {
  const sent = request(url, { method: body ? 'POST' : 'GET', headers, agent: false, signal });
  // Counted in turns of the event loop, so that a stall of our own, or a sleep, is not blamed on the device.
  let turnsLeft = timeoutMs / TURN_MS;
  const timer = setInterval(() => --turnsLeft <= 0 && sent.destroy(new Error('it did not answer in time')), TURN_MS);
  try {
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      sent.on('response', resolve).on('error', reject).end(body);
      sent.on('close', () => reject(new Error('it hung up')));
    });
    const blocks: Buffer[] = [];
    let length = 0;
    for await (const block of response as AsyncIterable<Buffer>) {
      if ((length += block.length) > NETWORK_LIMITS.xmlBytes) throw new Error('its answer is too long');
      blocks.push(block);
    }
    return { status: response.statusCode ?? 0, bytes: Buffer.concat(blocks) };
  } finally {
    clearInterval(timer);
    sent.destroy();
  }
}
