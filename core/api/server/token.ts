import { hash, randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { z } from 'zod';
import { messageOf } from '../../errors.ts';
import { readJsonFile, writeJsonFile } from '../../json-file.ts';

export function newToken(): string {
  return randomBytes(24).toString('hex');
}

/** Tokens are compared by digest, so the time that a comparison takes says nothing about the token. */
export function digestOf(token: string): string {
  return hash('sha256', token);
}

const storedToken = z.object({ version: z.literal(1), token: z.string().regex(/^\w{32,}$/) });

/** The server's own token. It is kept, so that a bookmark or an open page outlives a restart. */
export function ownToken(dataFolder: string, warn: (message: string) => void): string {
  const path = join(dataFolder, 'token.json');
  const stored = readJsonFile(path, (value) => storedToken.parse(value), warn);
  if (stored) return stored.token;
  const token = newToken();
  try {
    writeJsonFile(path, { version: 1, token });
  } catch (error) {
    warn(`${messageOf(error)}, so this address will change at the next start`);
  }
  return token;
}
