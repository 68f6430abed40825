export interface Encoding {
  type: 'signed' | 'unsigned' | 'float' | 'alaw' | 'mulaw';
  /** Bytes a sample. */
  width: number;
  littleEndian: boolean;
  /** For integers that lie at the bottom of 32 bits. */
  shift?: number;
  /** For floats whose full scale is not 1. */
  gain?: number;
}

/** ITU-T G.711: a sign, a 3-bit exponent and a 4-bit mantissa, with some bits inverted on the line. */
function expandALaw(byte: number): number {
  const code = byte ^ 0x55;
  const exponent = (code >> 4) & 7;
  const mantissa = ((code & 15) << 4) + 8;
  return (code & 0x80 ? 1 : -1) * (exponent === 0 ? mantissa : (mantissa + 256) << (exponent - 1));
}

function expandMuLaw(byte: number): number {
  const code = byte ^ 0xff;
  return (code & 0x80 ? -1 : 1) * (((((code & 15) << 3) + 132) << ((code >> 4) & 7)) - 132);
}

const FROM_BYTE = {
  signed: (byte: number): number => byte << 24,
  unsigned: (byte: number): number => (byte - 128) << 24,
  alaw: (byte: number): number => expandALaw(byte) << 16,
  mulaw: (byte: number): number => expandMuLaw(byte) << 16,
};

/** Not-a-number and infinity would poison every filter after them. */
function unpackFloats(
  view: DataView,
  { width, littleEndian, gain = 1 }: Encoding,
  onNonNumber?: () => void,
): Float64Array {
  const samples = new Float64Array(view.byteLength / width);
  for (let i = 0; i < samples.length; i++) {
    const value = width === 4 ? view.getFloat32(4 * i, littleEndian) : view.getFloat64(8 * i, littleEndian);
    if (Number.isFinite(value)) samples[i] = value * gain;
    else onNonNumber?.();
  }
  return samples;
}

/** `bytes` hold whole samples. */
export function unpackSamples(
  bytes: Uint8Array,
  encoding: Encoding,
  onNonNumber?: () => void,
): Int32Array | Float64Array {
  const { type, width, littleEndian, shift = 0 } = encoding;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  if (type === 'float') return unpackFloats(view, encoding, onNonNumber);
  if (width === 1) return Int32Array.from(bytes, FROM_BYTE[type]);
  const samples = new Int32Array(bytes.length / width);
  if (width === 2) {
    for (let i = 0; i < samples.length; i++) samples[i] = view.getInt16(2 * i, littleEndian) << 16;
  } else if (width === 3) {
    const [top, bottom] = littleEndian ? [2, 0] : [0, 2];
    for (let i = 0, at = 0; i < samples.length; i++, at += 3)
      samples[i] = (bytes[at + top] << 24) | (bytes[at + 1] << 16) | (bytes[at + bottom] << 8);
  } else {
    for (let i = 0; i < samples.length; i++) samples[i] = view.getInt32(4 * i, littleEndian) << shift;
  }
  return samples;
}
