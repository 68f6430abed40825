// ID3v2.4 (id3.org), with all text in UTF-8.
import { framesOfFields } from '../tags/id3-writing.ts';
import { FRONT_COVER } from '../tags/pictures.ts';
import { fieldsOf } from '../tags/values.ts';
import type { Cover, Tags } from '../types.ts';
import { concat } from './fields.ts';

const UTF_8 = '\x03';

function syncsafe(size: number): Uint8Array {
  return Uint8Array.of(21, 14, 7, 0).map((shift) => (size >> shift) & 127);
}

/** A whole tag, or no bytes if there is nothing to say. */
export function buildId3(tags: Tags = {}, cover?: Cover): Buffer {
  const frames = framesOfFields(fieldsOf(tags));
  if (cover)
    frames.push({ id: 'APIC', body: concat(UTF_8, cover.mimeType, Uint8Array.of(0, FRONT_COVER, 0), cover.bytes) });
  const all = Buffer.concat(frames.map(({ id, body }) => concat(id, syncsafe(body.length), '\0\0', body)));
  return all.length === 0 ? all : concat('ID3\x04\0\0', syncsafe(all.length), all);
}
