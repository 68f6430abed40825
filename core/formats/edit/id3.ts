// A tag keeps its version: frames that Onebit does not know cannot be carried from one version to another.
import type { ByteFile } from '../byte-file.ts';
import { fieldsOfFrames, frameKind, pictureOfFrame } from '../tags/id3-frames.ts';
import { ID3_OLD_FRAMES } from '../tags/id3-names.ts';
import { id3Length, parseId3 } from '../tags/id3.ts';
import { FRONT_COVER } from '../tags/pictures.ts';
import { concat } from '../write/fields.ts';
import { buildId3 } from '../write/id3.ts';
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

function inOldVersion(frame: StoredFrame, version: number): StoredFrame[] {
  const named = (id: string, body: Buffer): StoredFrame[] => {
    const storedId = version === 2 ? OLD_IDS.get(id) : id;
    return storedId ? [{ id: storedId, flags: 0, body }] : [];
  };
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
    nameOf(frame) {
      if (frame.id === 'TDAT' || frame.id === 'TDA') return 'DATE';
      const field = frameKind(frame.id) === 'text' ? fieldsOfFrames([contentOf(frame, version)])[0] : undefined;
      return field?.[0] === 'GROUPING' && field[1] === work ? 'WORK' : field?.[0];
    },
    pictureTypeOf: (frame) =>
      frameKind(frame.id) === 'picture' ? pictureOfFrame(contentOf(frame, version)).type : undefined,
    create(tags, cover) {
      const modern = splitId3(buildId3(tags, cover));
      return version === NEWEST_VERSION ? modern : modern.flatMap((frame) => inOldVersion(frame, version));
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
