import { OnebitError } from '../../errors.ts';

const MiB = 2 ** 20;

/** docs/sound.md lists these for users. */
export const FILTER_LIMITS = {
  taps: 1_048_576,
  seconds: 12,
  /** Over all its routes and rates. */
  totalTaps: 16 * 1_048_576,
  lowestRate: 8000,
  highestRate: 1_536_000,
  channels: 8,
  routes: 128,
  responses: 64,
  configBytes: MiB,
  fileBytes: 256 * MiB,
  files: 256,
  /** Music taken for a filter has some tone that it raises by more than this. */
  gainDb: 60,
} as const;

export function checkSize(name: string, taps: number, rate: number): void {
  const { taps: mostTaps, seconds, lowestRate, highestRate } = FILTER_LIMITS;
  if (!Number.isInteger(rate) || rate < lowestRate || rate > highestRate)
    throw new OnebitError(
      'limit',
      `${name}: a filter's rate must be from ${lowestRate} to ${highestRate} Hz, not ${rate}`,
    );
  if (taps <= mostTaps && taps <= seconds * rate) return;
  const limit = `${mostTaps.toLocaleString('en')} taps and ${seconds} s`;
  throw new OnebitError(
    'limit',
    `${name}: it is too long for a filter, with ${taps.toLocaleString('en')} taps; the limit is ${limit}`,
  );
}

export function checkTotalSize(name: string, taps: number): void {
  if (taps > FILTER_LIMITS.totalTaps)
    throw new OnebitError(
      'limit',
      `${name}: its filters have over ${FILTER_LIMITS.totalTaps.toLocaleString('en')} taps in all`,
    );
}
