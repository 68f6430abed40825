// ID3v2.4 (id3.org), with all text in UTF-8.
import { ID3_TEXT_FRAMES } from '../tags/id3-names.ts';
import { FRONT_COVER } from '../tags/pictures.ts';
import type { Field } from '../tags/tag-block.ts';
import type { Cover, Tags } from '../types.ts';
import { concat } from './fields.ts';
import { fieldsOfTags } from './tag-fields.ts';

const UTF_8 = '\x03';
const UNKNOWN_LANGUAGE = 'XXX';

/** Where two frames share a name, the first listed is that of version 2.4. */
const FRAME_IDS = new Map([...ID3_TEXT_FRAMES].reverse().map(([id, name]) => [name, id]));
const FRAMES_WITH_LANGUAGE = new Map([
  ['COMMENT', 'COMM'],
  ['LYRICS', 'USLT'],
]);

function syncsafe(size: number): Uint8Array {
  return Uint8Array.of(21, 14, 7, 0).map((shift) => (size >> shift) & 127);
}

function frame(id: string, ...parts: (string | Uint8Array)[]): Buffer {
  const body = concat(UTF_8, ...parts);
  return concat(id, syncsafe(body.length), '\0\0', body);
}

function frameOfField([name, value]: Field): Buffer {
  const [textId, languageId] = [FRAME_IDS.get(name), FRAMES_WITH_LANGUAGE.get(name)];
  if (textId) return frame(textId, value);
  return languageId ? frame(languageId, UNKNOWN_LANGUAGE, '\0', value) : frame('TXXX', name, '\0', value);
}

/** ID3 keeps a total with its number, as in "3/12". */
function joinTotals(fields: Field[]): Field[] {
  const values = new Map(fields);
  for (const counted of ['TRACK', 'DISC']) {
    const [number, total] = [values.get(`${counted}NUMBER`), values.get(`${counted}TOTAL`)];
    if (!number || !total) continue;
    values.set(`${counted}NUMBER`, `${number}/${total}`);
    values.delete(`${counted}TOTAL`);
  }
  return [...values];
}

/** A whole tag, or no bytes if there is nothing to say. */
export function buildId3(tags: Tags = {}, cover?: Cover): Buffer {
  const frames = joinTotals(fieldsOfTags(tags)).map(frameOfField);
  if (cover) frames.push(frame('APIC', cover.mimeType, Uint8Array.of(0, FRONT_COVER, 0), cover.bytes));
  const body = Buffer.concat(frames);
  return body.length === 0 ? body : concat('ID3\x04\0\0', syncsafe(body.length), body);
}
