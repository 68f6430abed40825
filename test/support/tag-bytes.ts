// Tags as other programs write them, built apart from the product's writers.
import { uint32 } from './pcm-files.ts';

export const latin1 = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part, 'latin1')));
const sevens = (size) => [21, 14, 7, 0].map((shift) => (size >> shift) & 127);

/** `frames` are `[id, body]`. `sizesOf` is the version whose form of frame sizes is used. */
export function id3Frames(version, frames, { sizesOf = version, padding = 0 } = {}) {
  const stored = frames.map(([id, content]) => {
    const body = latin1(content);
    if (version === 2) return latin1(id, uint32(body.length, 'BE').subarray(1), body);
    return latin1(id, sizesOf === 4 ? sevens(body.length) : uint32(body.length, 'BE'), [0, 0], body);
  });
  const body = latin1(...stored, Buffer.alloc(padding));
  return latin1('ID3', [version, 0, 0], sevens(body.length), body);
}

/** An APEv2 tag with its header. */
export function apeTag(items) {
  const entries = Object.entries(items).map(([key, text]) => latin1(uint32(text.length), uint32(0), key, '\0', text));
  const body = latin1(...entries);
  const edge = (flags) =>
    latin1('APETAGEX', ...[2000, body.length + 32, entries.length, flags, 0, 0].map((field) => uint32(field)));
  return latin1(edge(0xa0000000), body, edge(0x80000000));
}
