/** The fixed-width fields of headers. */

export function littleEndian(bytes: number, ...values: number[]): Buffer {
  const fields = Buffer.alloc(bytes * values.length);
  values.forEach((value, index) => fields.writeUIntLE(value, bytes * index, Math.min(bytes, 6)));
  return fields;
}

export function bigEndian(bytes: number, ...values: number[]): Buffer {
  return littleEndian(bytes, ...values.reverse()).reverse();
}

/** Text is taken as UTF-8. */
export function concat(...parts: (string | Uint8Array)[]): Buffer {
  return Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part) : part)));
}

/** RIFF and DSDIFF keep every chunk at an even offset. */
export function padAfter(length: number): Buffer {
  return Buffer.alloc(length % 2);
}
