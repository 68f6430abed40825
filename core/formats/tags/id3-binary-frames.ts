// ID3 frames that are not lists of texts, as the text fields that other tag formats have for them.
import { untilNul } from '../text.ts';
import { ID3_LINK_FRAMES, MUSICBRAINZ_OWNER } from './id3-names.ts';
import { starsOfPopularity } from './ratings.ts';
import type { Field } from './tag-block.ts';

type FrameReader = (body: Buffer) => Field[];

const MASTER_VOLUME = 1;

function owned(body: Buffer): [owner: string, rest: Buffer] {
  const owner = untilNul(body);
  return [owner.toString('latin1'), body.subarray(owner.length + 1)];
}

function playCount(bytes: Buffer): Field[] {
  const count = bytes.length > 0 && bytes.length <= 6 ? bytes.readUIntBE(0, bytes.length) : 0;
  return count > 0 ? [['FMPS_PLAYCOUNT', String(count)]] : [];
}

function popularity(body: Buffer): Field[] {
  const [owner, rest] = owned(body);
  const stars = starsOfPopularity(owner, rest[0] ?? 0);
  const rating: Field[] = stars > 0 ? [['FMPS_RATING', (stars / 5).toFixed(1)]] : [];
  return [...rating, ...playCount(rest.subarray(1))];
}

function identifier(body: Buffer): Field[] {
  const [owner, id] = owned(body);
  return owner === MUSICBRAINZ_OWNER ? [['MUSICBRAINZ_TRACKID', untilNul(id).toString('latin1')]] : [];
}

/** For each channel: its type, its gain in 512ths of a dB, the width of its peak in bits, and the peak. */
function relativeVolume(body: Buffer): Field[] {
  const [purpose, rest] = owned(body);
  const prefix = purpose.toLowerCase() === 'album' ? 'REPLAYGAIN_ALBUM' : 'REPLAYGAIN_TRACK';
  for (let at = 0; at + 4 <= rest.length; at += 4 + Math.ceil(rest[at + 3] / 8)) {
    if (rest[at] !== MASTER_VOLUME) continue;
    const fields: Field[] = [[`${prefix}_GAIN`, String(rest.readInt16BE(at + 1) / 512)]];
    const width = Math.ceil(rest[at + 3] / 8);
    const peak = width > 0 && width <= 6 && at + 4 + width <= rest.length ? rest.readUIntBE(at + 4, width) : 0;
    if (peak > 0) fields.push([`${prefix}_PEAK`, String(peak / 2 ** (rest[at + 3] - 1))]);
    return fields;
  }
  return [];
}

/** The 16 bits of the first ReplayGain proposal, in RGAD and LAME's header: whose gain, who set it, a sign, tenths of a dB. */
export function packedGain(word: number): Field[] {
  const name = ['', 'REPLAYGAIN_TRACK_GAIN', 'REPLAYGAIN_ALBUM_GAIN'][word >> 13];
  return name && (word >> 10) & 7 ? [[name, String(((word & 0x200 ? -1 : 1) * (word & 0x1ff)) / 10)]] : [];
}

export const BINARY_FRAMES: ReadonlyMap<string, FrameReader> = new Map<string, FrameReader>([
  ['POPM', popularity],
  ['PCNT', playCount],
  ['UFID', identifier],
  ['RVA2', relativeVolume],
  ['XRVA', relativeVolume],
  ['RGAD', (body) => (body.length < 8 ? [] : [4, 6].flatMap((at) => packedGain(body.readUInt16BE(at))))],
  ...[...ID3_LINK_FRAMES].map(([id, name]): [string, FrameReader] => [
    id,
    (body) => [[name, untilNul(body).toString()]],
  ]),
]);
