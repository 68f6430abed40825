// A tag keeps its version: frames that Onebit does not know cannot be carried from one version to another.
import type { ByteFile } from '../byte-file.ts';
import { BINARY_FRAMES } from '../tags/id3-binary-frames.ts';
import { fieldsOfFrames, frameKind, pictureOfFrame } from '../tags/id3-frames.ts';
import { ID3_OLD_FRAMES, ID3_TEXT_FRAMES } from '../tags/id3-names.ts';
import { framesOfFields } from '../tags/id3-writing.ts';
import { id3Length, parseId3 } from '../tags/id3.ts';
import { FRONT_COVER } from '../tags/pictures.ts';
import { concat } from '../write/fields.ts';
import { rewriteItems, type Wanted, withoutStale } from './changes.ts';
import { joinId3, resynchronised, splitId3, type StoredFrame } from './id3-store.ts';
import { readTagBytes } from './plan.ts';

const NEWEST_VERSION = 4;
const OLD_IDS = new Map([...ID3_OLD_FRAMES].map(([old, modern]) => [modern, old]));

/** Without the wrapping that version 2.4 may put around it. */
function contentOf({ id, flags, body }: StoredFrame, version: number): { id: string; body: Buffer } {
  if (version < 4) return { id, body };
  return { id, body: (flags & 0x02 ? resynchronised(body) : body).subarray(flags & 0x01 ? 4 : 0) };
}

/** Earlier versions have no UTF-8. */
function inUtf16({ id, body }: StoredFrame): Buffer {
  const textAt = id === 'COMM' || id === 'USLT' ? 4 : 1;
  const strings = body.toString('utf8', textAt).split('\0');
  return concat(
    '\x01',
    body.subarray(1, textAt),
    Buffer.from(strings.map((text) => `\ufeff${text}`).join('\0'), 'utf16le'),
  );
}

/** Earlier versions keep players and jobs in one frame. */
function withOneListOfPeople(frames: StoredFrame[]): StoredFrame[] {
  const lists = frames.filter(({ id }) => id === 'TMCL' || id === 'TIPL');
  if (lists.length === 0) return frames;
  const body = Buffer.from(`\x03${lists.map((list) => list.body.toString('utf8', 1)).join('\0')}`);
  return [...frames.filter((frame) => !lists.includes(frame)), { id: 'IPLS', flags: 0, body }];
}

function inOldVersion(frame: StoredFrame, version: number): StoredFrame[] {
  const named = (id: string, body: Buffer): StoredFrame[] => {
    const storedId = version === 2 ? OLD_IDS.get(id) : id;
    return storedId ? [{ id: storedId, flags: 0, body }] : [];
  };
  if (BINARY_FRAMES.has(frame.id)) return named(frame.id, frame.body);
  const name = ID3_TEXT_FRAMES.get(frame.id);
  if (version === 2 && name && name !== 'DATE' && name !== 'ORIGINALDATE' && !OLD_IDS.has(frame.id))
    return named('TXXX', inUtf16({ ...frame, body: concat('\x03', name, '\0', frame.body.subarray(1)) }));
  if (frame.id === 'APIC') {
    const { mimeType, bytes } = pictureOfFrame(frame);
    const type = version === 2 ? (mimeType === 'image/png' ? 'PNG' : 'JPG') : `${mimeType}\0`;
    return named('APIC', concat('\0', type, Uint8Array.of(FRONT_COVER, 0), bytes));
  }
  if (frame.id !== 'TDRC') return named(frame.id === 'TDOR' ? 'TORY' : frame.id, inUtf16(frame));
  const date = /^(\d{4})-(\d\d)-(\d\d)$/.exec(frame.body.toString('utf8', 1));
  if (!date) return named('TYER', inUtf16(frame));
  return [...named('TYER', concat('\0', date[1])), ...named('TDAT', concat('\0', date[3], date[2]))];
}

/** `tag` may be empty, and so may the result. */
export function editId3(tag: Buffer, wanted: Wanted): Buffer {
  const version = tag[3] ?? NEWEST_VERSION;
  const { work } = parseId3(tag).tags;
  const frames = rewriteItems(splitId3(tag), wanted, {
    parse: (items) => parseId3(joinId3(items, version)).tags,
    namesOf(frame) {
      if (frame.id === 'TDAT' || frame.id === 'TDA') return ['DATE'];
      const fields = frameKind(frame.id) === 'text' ? fieldsOfFrames([contentOf(frame, version)]) : [];
      return fields.map(([name, value]) => (name === 'GROUPING' && value === work ? 'WORK' : name));
    },
    pictureTypeOf: (frame) =>
      frameKind(frame.id) === 'picture' ? pictureOfFrame(contentOf(frame, version)).type : undefined,
    create(fields, cover) {
      const made = framesOfFields(fields);
      if (cover)
        made.push({ id: 'APIC', body: concat('\x03', cover.mimeType, Uint8Array.of(0, FRONT_COVER, 0), cover.bytes) });
      const modern = made.map((frame) => ({ ...frame, flags: 0 }));
      if (version === NEWEST_VERSION) return modern;
      return withOneListOfPeople(modern).flatMap((frame) => inOldVersion(frame, version));
    },
  });
  return joinId3(frames, version);
}

export function editLesserId3(tag: Buffer, wanted: Wanted): Buffer {
  return editId3(tag, withoutStale(parseId3(tag).tags, wanted));
}

/** The tag at this position, as far as the file has it; no bytes if there is none. */
export async function storedId3(file: ByteFile, position: number): Promise<Buffer> {
  return readTagBytes(file, position, id3Length(await file.read(position, 10)));
}
