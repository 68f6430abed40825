import { setTimeout as sleep } from 'node:timers/promises';
import { describeFormat, describeRate } from '../../audio.ts';
import { OnebitError } from '../../errors.ts';
import type { Wire } from '../types.ts';

const BUSY_RETRIES = 20;
const BUSY_RETRY_MS = 50;

export function deviceBusy(name: string, cause = 'another program is using it'): OnebitError {
  return new OnebitError('device-busy', `${name}: ${cause}`);
}

export function deviceGone(name: string, cause = 'it is unplugged or switched off'): OnebitError {
  return new OnebitError('device-gone', `${name}: ${cause}`);
}

export function deviceRefused(name: string, cause: string): OnebitError {
  return new OnebitError('device-refused', `${name}: ${cause}`);
}

export function describeWire({ mode, rate, channels, bits }: Wire): string {
  const signal =
    mode === 'native'
      ? `native ${describeFormat({ kind: 'dsd', rate, channels })}`
      : `${mode === 'pcm' ? `${bits}-bit PCM` : 'DoP'} at ${describeRate(rate)}`;
  return `${signal} on ${channels} channel${channels === 1 ? '' : 's'}`;
}

export function wireRefused(name: string, wire: Wire): OnebitError {
  return deviceRefused(name, `it does not take ${describeWire(wire)}`);
}

/** A probe, ours or another program's, holds a device for a moment only. That must not make play fail. */
export async function outwaitProbes<T>(open: () => T | Promise<T>): Promise<T> {
  for (let retries = 0; ; retries++) {
    try {
      return await open();
    } catch (error) {
      if (!(error instanceof OnebitError) || error.code !== 'device-busy' || retries === BUSY_RETRIES) throw error;
    }
    await sleep(BUSY_RETRY_MS);
  }
}
