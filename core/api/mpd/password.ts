import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import pLimit, { type LimitFunction } from 'p-limit';
import { z } from 'zod';

const KEY_BYTES = 32;
const WRONG_MS = 1000;

export const storedPassword = z.object({ salt: z.hex().length(32), key: z.hex().length(2 * KEY_BYTES) });

type StoredPassword = z.infer<typeof storedPassword>;

const keyOf = (password: string, salt: string): Promise<Buffer> =>
  promisify<string, string, number, Buffer>(scrypt)(password.normalize(), salt, KEY_BYTES);

/** People use a password for more than one thing, so it is not kept itself. */
export async function storePassword(password: string): Promise<StoredPassword> {
  const salt = randomBytes(16).toString('hex');
  return { salt, key: (await keyOf(password, salt)).toString('hex') };
}

/** An address gets one wrong guess a second, however many connections it has. */
export function passwordCheck({ salt, key }: StoredPassword): (attempt: string, from: string) => Promise<boolean> {
  const turns = new Map<string, LimitFunction>();
  // Playback reads its files through the same few threads.
  const oneAtATime = pLimit(1);
  return (attempt, from) => {
    const inTurn = turns.get(from) ?? pLimit(1);
    turns.set(from, inTurn);
    return inTurn(async () => {
      const isRight = timingSafeEqual(await oneAtATime(keyOf, attempt, salt), Buffer.from(key, 'hex'));
      if (!isRight) await sleep(WRONG_MS, undefined, { ref: false });
      if (inTurn.pendingCount === 0) turns.delete(from);
      return isRight;
    });
  };
}
