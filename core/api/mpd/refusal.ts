import { ORPCError } from '@orpc/server';
import { OnebitError } from '../../errors.ts';
import { oneLine } from '../../library/mpd/lines.ts';

const CODES = { argument: 2, password: 3, permission: 4, unknown: 5, missing: 50, system: 52, state: 55, exists: 56 };
const FROM_OURS: Record<string, keyof typeof CODES | undefined> = {
  FORBIDDEN: 'permission',
  BAD_REQUEST: 'argument',
  invalid: 'argument',
  missing: 'missing',
};

/** A command's failure, in the protocol's terms. */
export class Refusal extends Error {
  readonly kind: keyof typeof CODES;

  constructor(kind: keyof typeof CODES, message: string) {
    super(message);
    this.kind = kind;
  }
}

export function badArgument(message: string): never {
  throw new Refusal('argument', message);
}

function refusalOf(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  if (error instanceof OnebitError || (error instanceof ORPCError && error.status < 500))
    return new Refusal(FROM_OURS[error.code as string] ?? 'system', error.message);
  console.error(error);
  return new Refusal('system', 'Onebit could not do this');
}

/** `index` is the command's place in its list. */
export function ackLine(error: unknown, index: number, command: string): string {
  const { kind, message } = refusalOf(error);
  return `${oneLine(`ACK [${CODES[kind]}@${index}] {${command}} ${message}`)}\n`;
}
