import { fourCharacters } from './hal.ts';

const DESCRIPTION_BYTES = 40;
const RANGED_DESCRIPTION_BYTES = 56;

const LINEAR_PCM = fourCharacters('lpcm');
const FLOAT = 1;
const SIGNED_INTEGER = 4;
const NOT_MIXABLE = 64;

/** Samples reach the HAL as 32-bit floats, which hold 24 bits exactly and no more. */
const EXACT_BITS = 24;

/** An AudioStreamBasicDescription, with the fields that matter read out. */
export interface StreamFormat {
  bytes: Buffer;
  rate: number;
  channels: number;
  /** The bits of ours that arrive. 0 for anything but linear PCM. */
  bits: number;
  isInteger: boolean;
  isMixable: boolean;
}

export function decodeFormat(bytes: Buffer): StreamFormat {
  const flags = bytes.readUInt32LE(12);
  const isPcm = bytes.readUInt32LE(8) === LINEAR_PCM;
  return {
    bytes,
    rate: bytes.readDoubleLE(0),
    channels: bytes.readUInt32LE(28),
    bits: isPcm ? Math.min(bytes.readUInt32LE(32), EXACT_BITS) : 0,
    isInteger: isPcm && (flags & (FLOAT | SIGNED_INTEGER)) === SIGNED_INTEGER,
    isMixable: (flags & NOT_MIXABLE) === 0,
  };
}

/** The last field is reserved, and need not come back as it was written. */
export function isSameFormat(a: Buffer, b: Buffer | undefined): boolean {
  return b !== undefined && a.subarray(0, 36).equals(b.subarray(0, 36));
}

/** From a list of AudioStreamRangedDescription, the PCM formats that can run at `rate`, each set to it. */
export function formatsAt(rangedList: Buffer | undefined, rate: number): StreamFormat[] {
  const formats: StreamFormat[] = [];
  for (let at = 0; rangedList && at + RANGED_DESCRIPTION_BYTES <= rangedList.length; at += RANGED_DESCRIPTION_BYTES) {
    const bytes = Buffer.from(rangedList.subarray(at, at + DESCRIPTION_BYTES));
    const lowest = rangedList.readDoubleLE(at + DESCRIPTION_BYTES);
    const highest = rangedList.readDoubleLE(at + DESCRIPTION_BYTES + 8);
    if (bytes.readDoubleLE(0) !== rate && (rate < lowest || rate > highest)) continue;
    bytes.writeDoubleLE(rate, 0);
    formats.push(decodeFormat(bytes));
  }
  return formats.filter(({ bits }) => bits > 0);
}
