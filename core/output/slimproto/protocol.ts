/** What a Sink on the output thread and the server's thread say to each other. */
import type { Device, Wire } from '../types.ts';

/** Carries an OpenRequest. */
export const SERVER_CHANNEL = 'onebit-slimproto';

export interface OpenRequest {
  deviceId: string;
  wire: Wire;
  /** Names the stream's own channel, and is the secret in its address. */
  token: string;
  /** Holds the cells. */
  memory: SharedArrayBuffer;
}

/** On the stream's own channel. */
export type StreamMessage = Uint8Array | { close: true; reopening: boolean };

/** `extraMs` is how much more than its usual lead the player needs before it will start. */
export const CELLS = { state: 0, playedMs: 1, underruns: 2, extraMs: 3 } as const;
export const STATES = { asked: 0, open: 1, closed: 2, gone: 3, refused: 4, unreachable: 5, replaced: 6 } as const;

export type ServerEvent = { devices: Device[] } | { warning: string };
