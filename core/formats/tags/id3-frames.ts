import { decodeFields, decodeUtf16 } from '../text.ts';
import { GENRES, ID3_OLD_FRAMES, ID3_TEXT_FRAMES } from './id3-names.ts';
import type { Picture } from './pictures.ts';
import type { Field } from './tag-block.ts';

export interface Frame {
  id: string;
  body: Buffer;
}

const UTF_16 = 1;
const UTF_16_BE = 2;
const MOST_VALUES = 256;
const WITH_LANGUAGE = new Set(['COMM', 'USLT']);

function modernId(id: string): string {
  return id.length === 4 && id[3] !== ' ' ? id : (ID3_OLD_FRAMES.get(id.slice(0, 3)) ?? '');
}

export function frameKind(storedId: string): 'text' | 'picture' | undefined {
  const id = modernId(storedId);
  if (id === 'APIC') return 'picture';
  return ID3_TEXT_FRAMES.has(id) || WITH_LANGUAGE.has(id) || id === 'TXXX' || id === 'TDAT' ? 'text' : undefined;
}

function unitBytes(encoding: number): number {
  return encoding === UTF_16 || encoding === UTF_16_BE ? 2 : 1;
}

function endOfString(body: Buffer, start: number, unit: number): number {
  let end = start;
  while (end < body.length && (body[end] !== 0 || body[end + unit - 1] !== 0)) end += unit;
  return end;
}

function stringsOf(body: Buffer, start: number): Buffer[] {
  const unit = unitBytes(body[0]);
  const strings: Buffer[] = [];
  while (start < body.length && strings.length < MOST_VALUES) {
    const end = endOfString(body, start, unit);
    strings.push(body.subarray(start, end));
    start = end + unit;
  }
  return strings;
}

/** The strings of each frame. Neither the Latin-1 label nor the UTF-8 one can be trusted. */
function decodeFrames(frames: Frame[]): string[][] {
  const stored = frames.map(({ id, body }) => stringsOf(body, WITH_LANGUAGE.has(modernId(id)) ? 4 : 1));
  const narrow = decodeFields(stored.filter((_, index) => unitBytes(frames[index].body[0]) === 1).flat());
  let used = 0;
  return stored.map((strings, index) => {
    const encoding = frames[index].body[0];
    if (unitBytes(encoding) === 1) return narrow.slice(used, (used += strings.length));
    const bigEndian = encoding === UTF_16_BE || (strings[0]?.[0] === 0xfe && strings[0][1] === 0xff);
    return strings.map((bytes) => decodeUtf16(bytes, bigEndian));
  });
}

/** "17", "(17)", "(17)(8)" or "(17)Garage Rock". */
function genresOf(text: string): string[] {
  const [, references, refinement] = /^((?:\(\d{1,3}\)){0,9})(.*)$/s.exec(text)!;
  if (refinement) return [(/^\d{1,3}$/.test(refinement) && GENRES[Number(refinement)]) || refinement];
  return (references.match(/\d+/g) ?? []).map((number) => GENRES[Number(number)] ?? '');
}

function fieldsOfFrame(id: string, strings: string[]): Field[] {
  const named = (name: string, values: string[]): Field[] => values.map((value) => [name, value]);
  const plainName = ID3_TEXT_FRAMES.get(id);
  if (plainName) return named(plainName, id === 'TCON' ? strings.flatMap(genresOf) : strings);
  const [description = '', ...values] = strings;
  if (id === 'USLT') return named('LYRICS', values);
  if (id === 'TDAT') return [];
  return named(description.toUpperCase() || 'COMMENT', values);
}

export function fieldsOfFrames(frames: Frame[]): Field[] {
  const ids = frames.map(({ id }) => modernId(id));
  const strings = decodeFrames(frames);
  const first = (id: string): string => strings[ids.indexOf(id)]?.[0] ?? '';
  const fields = ids.flatMap((id, index) => fieldsOfFrame(id, strings[index]));
  const date = /^(\d{4}) (\d\d)(\d\d)$/.exec(`${first('TYER')} ${first('TDAT')}`);
  if (date) fields.push(['DATE', `${date[1]}-${date[3]}-${date[2]}`]);
  // iTunes keeps the work in the frame that others use for grouping. A movement beside it shows which is meant.
  if ((ids.includes('MVNM') || ids.includes('MVIN')) && !fields.some(([name]) => name === 'WORK')) {
    const work = fields.find(([name, value]) => name === 'GROUPING' && value === first('TIT1'));
    if (work) work[0] = 'WORK';
  }
  return fields;
}

export function pictureOfFrame({ id, body }: Frame): Picture {
  const typeAt = id === 'PIC' ? 4 : endOfString(body, 1, 1) + 1;
  const unit = unitBytes(body[0]);
  return {
    type: body[typeAt],
    mimeType: body.toString('latin1', 1, typeAt - 1),
    bytes: body.subarray(endOfString(body, typeAt + 1, unit) + unit),
  };
}
