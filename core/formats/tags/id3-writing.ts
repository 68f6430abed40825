// Fields as ID3v2.4 frames in UTF-8: the way back from id3-frames.ts.
import type { Frame } from './id3-frames.ts';
import { ID3_JOBS, ID3_LINK_FRAMES, ID3_TEXT_FRAMES, MUSICBRAINZ_OWNER } from './id3-names.ts';
import { FREE_FORM_NAMES } from './names.ts';
import type { Field } from './tag-block.ts';

const UTF_8 = '\x03';
const UNKNOWN_LANGUAGE = 'XXX';

/** Where two frames share a name, the first listed is that of version 2.4. */
function inverted(table: ReadonlyMap<string, string>): Map<string, string> {
  return new Map([...table].reverse().map(([key, name]) => [name, key]));
}

const [TEXT_IDS, LINK_IDS, JOBS] = [ID3_TEXT_FRAMES, ID3_LINK_FRAMES, ID3_JOBS].map(inverted);
const IDS_WITH_LANGUAGE = new Map([
  ['COMMENT', 'COMM'],
  ['LYRICS', 'USLT'],
]);

function textFrame(id: string, strings: string[], prefix = ''): Frame {
  return { id, body: Buffer.from(UTF_8 + prefix + strings.join('\0')) };
}

function instrumentAndName(performer: string): string[] {
  const open = performer.endsWith(')') ? performer.indexOf(' (') : -1;
  const instrument = performer.slice(open + 2, -1);
  const isPlain = open <= 0 || !instrument || instrument === 'performer' || performer[open - 1] === ' ';
  return isPlain ? ['performer', performer] : [instrument, performer.slice(0, open)];
}

function framesOfTag(name: string, values: string[]): Frame[] {
  const [textId, linkId, languageId] = [TEXT_IDS, LINK_IDS, IDS_WITH_LANGUAGE].map((ids) => ids.get(name));
  if (textId) return [textFrame(textId, values)];
  if (linkId) return values.map((value) => ({ id: linkId, body: Buffer.from(value) }));
  if (languageId) return [textFrame(languageId, ['', ...values], UNKNOWN_LANGUAGE)];
  if (name === 'PERFORMER') return [textFrame('TMCL', values.flatMap(instrumentAndName))];
  if (name === 'MUSICBRAINZ_TRACKID' && values.length === 1 && /^[ -~]{1,64}$/.test(values[0]))
    return [{ id: 'UFID', body: Buffer.from(`${MUSICBRAINZ_OWNER}\0${values[0]}`) }];
  return [textFrame('TXXX', [FREE_FORM_NAMES.get(name) ?? name, ...values])];
}

export function framesOfFields(fields: Field[]): Frame[] {
  const values = new Map(
    [...Map.groupBy(fields, ([name]) => name)].map(([name, list]) => [name, list.map(([, value]) => value)]),
  );
  // ID3 keeps a total with its number, as in "3/12".
  for (const counted of ['TRACK', 'DISC']) {
    const [number, total] = [values.get(`${counted}NUMBER`)?.[0], values.get(`${counted}TOTAL`)?.[0]];
    if (!/^\d+$/.test(number ?? '') || !/^\d+$/.test(total ?? '')) continue;
    values.set(`${counted}NUMBER`, [`${number}/${total}`]);
    values.delete(`${counted}TOTAL`);
  }
  const jobs = fields.filter(([name]) => JOBS.has(name)).flatMap(([name, person]) => [JOBS.get(name)!, person]);
  const frames = [...values].flatMap(([name, list]) => (JOBS.has(name) ? [] : framesOfTag(name, list)));
  return jobs.length > 0 ? [...frames, textFrame('TIPL', jobs)] : frames;
}
