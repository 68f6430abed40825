import { fourCharacters } from './hal.ts';

const DESCRIPTION_BYTES = 40;
const RANGED_DESCRIPTION_BYTES = 56;
const [FORMAT_ID_AT, CHANNELS_AT, BITS_AT] = [8, 28, 32];

const LINEAR_PCM = fourCharacters('lpcm');
const FLOAT = 1;
const BIG_ENDIAN = 2;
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
  const isPcm = bytes.readUInt32LE(FORMAT_ID_AT) === LINEAR_PCM;
  return {
    bytes,
    rate: bytes.readDoubleLE(0),
    channels: bytes.readUInt32LE(CHANNELS_AT),
    bits: isPcm ? Math.min(bytes.readUInt32LE(BITS_AT), EXACT_BITS) : 0,
    isInteger: isPcm && (flags & (FLOAT | SIGNED_INTEGER)) === SIGNED_INTEGER,
    isMixable: (flags & NOT_MIXABLE) === 0,
  };
}

/** Drivers read back flags of their own, such as how the bits are packed, which change no sample. */
export function isSameFormat(a: Buffer, b: Buffer | undefined): boolean {
  const essence = (bytes: Buffer): string =>
    [
      bytes.readDoubleLE(0),
      bytes.readUInt32LE(12) & (FLOAT | BIG_ENDIAN | SIGNED_INTEGER),
      ...[FORMAT_ID_AT, CHANNELS_AT, BITS_AT].map((at) => bytes.readUInt32LE(at)),
    ].join();
  return b !== undefined && essence(a) === essence(b);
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
