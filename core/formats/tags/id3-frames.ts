import { LIMITS } from '../limits.ts';
import { decodeFields, decodeUtf16, untilNul } from '../text.ts';
import { BINARY_FRAMES } from './id3-binary-frames.ts';
import { GENRES, ID3_JOBS, ID3_OLD_FRAMES, ID3_TEXT_FRAMES } from './id3-names.ts';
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
const PEOPLE = new Set(['TIPL', 'TMCL', 'IPLS']);
const OTHER_TEXTS = new Set([...WITH_LANGUAGE, ...PEOPLE, 'TXXX', 'TDAT', 'WXXX', 'SYLT']);
const JOB_NAMES = new Map([...ID3_JOBS].map(([job, name]) => [job.toLowerCase(), name]));
const IN_MILLISECONDS = 2;

function modernId(id: string): string {
  return id.length === 4 && id[3] !== ' ' ? id : (ID3_OLD_FRAMES.get(id.slice(0, 3)) ?? '');
}

export function frameKind(storedId: string): 'text' | 'picture' | undefined {
  const id = modernId(storedId);
  if (id === 'APIC') return 'picture';
  return ID3_TEXT_FRAMES.has(id) || OTHER_TEXTS.has(id) || BINARY_FRAMES.has(id) ? 'text' : undefined;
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

/** SYLT's texts, each with the time that follows it. */
function timedTexts(body: Buffer): { text: Buffer; ms: number }[] {
  const unit = unitBytes(body[0]);
  const texts = [];
  for (let at = endOfString(body, 6, unit) + unit; body[4] === IN_MILLISECONDS && texts.length < LIMITS.chunks;) {
    const end = endOfString(body, at, unit);
    if (end + unit + 4 > body.length) break;
    texts.push({ text: body.subarray(at, end), ms: body.readUInt32BE(end + unit) });
    at = end + unit + 4;
  }
  return texts;
}

function storedStrings({ id: storedId, body }: Frame): Buffer[] {
  const id = modernId(storedId);
  if (BINARY_FRAMES.has(id)) return [];
  if (id === 'SYLT') return timedTexts(body).map(({ text }) => text);
  const strings = stringsOf(body, WITH_LANGUAGE.has(id) ? 4 : 1);
  return id === 'WXXX' ? strings.slice(0, 1) : strings;
}

/** Several times as quick as `flat`, which would be a tenth of a probe's time. */
function joinLists<Item>(lists: Item[][]): Item[] {
  const all: Item[] = [];
  for (const list of lists) for (const item of list) all.push(item);
  return all;
}

/** The strings of each frame. Neither the Latin-1 label nor the UTF-8 one can be trusted. */
function decodeFrames(frames: Frame[]): string[][] {
  const stored = frames.map(storedStrings);
  const narrow = decodeFields(joinLists(stored.filter((_, index) => unitBytes(frames[index].body[0]) === 1)));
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

/** Jobs or instruments, and names, in turn. */
function peopleOf(id: string, strings: string[]): Field[] {
  return strings.flatMap((part, index): Field[] => {
    const name = index % 2 === 0 && strings[index + 1]?.trim();
    if (!name) return [];
    const job = id === 'TMCL' ? undefined : JOB_NAMES.get(part.toLowerCase());
    if (job) return [[job, name]];
    if (id === 'TIPL' && part) return [['PERSONNEL', `${name} - ${part}`]];
    return [['PERFORMER', part && part !== 'performer' ? `${name} (${part})` : name]];
  });
}

/** As the text of an .lrc file. Where some texts start with a line end, the others are syllables within a line. */
function syncedLyrics(body: Buffer, strings: string[]): string {
  const bySyllable = strings.some((text) => /^[\r\n]/.test(text));
  const lines = timedTexts(body).map(({ ms }, index) => {
    if (bySyllable && index > 0 && !/^[\r\n]/.test(strings[index])) return strings[index];
    const time = `${String(Math.floor(ms / 60_000)).padStart(2, '0')}:${((ms % 60_000) / 1000).toFixed(3).padStart(6, '0')}`;
    return `\n[${time}]${strings[index].replace(/[\r\n]/g, '')}`;
  });
  return lines.join('');
}

function fieldsOfFrame(id: string, strings: string[], body: Buffer): Field[] {
  const binary = BINARY_FRAMES.get(id);
  if (binary) return binary(body);
  if (PEOPLE.has(id)) return peopleOf(id, strings);
  if (id === 'SYLT') return [['SYNCEDLYRICS', syncedLyrics(body, strings)]];
  if (id === 'WXXX') {
    const unit = unitBytes(body[0]);
    const address = untilNul(body.subarray(endOfString(body, 1, unit) + unit)).toString();
    return [[strings[0]?.toUpperCase() || 'WWW', address]];
  }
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
  const each = ids.map((id, index) => fieldsOfFrame(id, strings[index], frames[index].body));
  // Where a text frame and a binary one say the same thing, the text is finer and more often kept up to date.
  const texts = each.filter((_, index) => !BINARY_FRAMES.has(ids[index]));
  const fields = joinLists([...texts, ...each.filter((_, index) => BINARY_FRAMES.has(ids[index]))]);
  const date = ids.includes('TDAT') && /^(\d{4}) (\d\d)(\d\d)$/.exec(`${first('TYER')} ${first('TDAT')}`);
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
