// iTunes metadata: moov/udta/meta/ilst.
import type { ByteFile } from '../byte-file.ts';
import { GENRES } from '../tags/id3-names.ts';
import { FRONT_COVER, type Picture, tagBlock } from '../tags/pictures.ts';
import { checkTagSize } from '../tags/reading.ts';
import type { Field, TagBlock, TagOptions } from '../tags/tag-block.ts';
import { decodeLabelledLatin1 } from '../text.ts';
import { type Box, childrenOf, contentsOf, descend, named } from './boxes.ts';

const NAMES = new Map(
  Object.entries({
    '©nam': 'TITLE',
    '©ART': 'ARTIST',
    '©alb': 'ALBUM',
    aART: 'ALBUMARTIST',
    '©wrt': 'COMPOSER',
    '©gen': 'GENRE',
    gnre: 'GENRE',
    '©day': 'DATE',
    trkn: 'TRACKNUMBER',
    disk: 'DISCNUMBER',
    cpil: 'COMPILATION',
    '©cmt': 'COMMENT',
    '©wrk': 'WORK',
    '©mvn': 'MOVEMENTNAME',
    '©mvi': 'MOVEMENT',
    '©grp': 'GROUPING',
    '©lyr': 'LYRICS',
    cprt: 'COPYRIGHT',
    tmpo: 'BPM',
    soal: 'ALBUMSORT',
    soar: 'ARTISTSORT',
    soaa: 'ALBUMARTISTSORT',
    sonm: 'TITLESORT',
    soco: 'COMPOSERSORT',
    '©con': 'CONDUCTOR',
    '©mvc': 'MOVEMENTTOTAL',
    shwm: 'SHOWMOVEMENT',
    '©pub': 'LABEL',
    '©prd': 'PRODUCER',
    '©sne': 'ENGINEER',
    '©sol': 'SOLOIST',
    '©arg': 'ARRANGER',
    '©aut': 'LYRICIST',
    '©dir': 'DIRECTOR',
    '©st3': 'SUBTITLE',
    '©enc': 'ENCODEDBY',
    '©cpy': 'COPYRIGHT',
    ldes: 'LONGDESCRIPTION',
    rate: 'RATE',
  }),
);

const TEXT = 1;
/** A data box starts with its type and its locale. */
const VALUE_AT = 8;

function valueOf(type: string, data: Buffer): string {
  const value = data.subarray(VALUE_AT);
  if (data[3] === TEXT) return decodeLabelledLatin1(value);
  if (type === 'trkn' || type === 'disk')
    return value.length < 6 ? '' : `${value.readUInt16BE(2)}/${value.readUInt16BE(4)}`;
  if (value.length === 0 || value.length > 4) return '';
  const number = value.readUIntBE(0, value.length);
  return type === 'gnre' ? (GENRES[number - 1] ?? '') : String(number);
}

export async function readMp4Tags(file: ByteFile, movie: Box, { withCover }: TagOptions = {}): Promise<TagBlock> {
  const list = named(await childrenOf(file, await descend(file, movie, 'udta', 'meta'), 4), 'ilst');
  checkTagSize(file, list ? list.end - list.start : 0);
  const fields: Field[] = [];
  const pictures: Picture[] = [];
  let hasCover = false;
  for (const item of await childrenOf(file, list)) {
    const parts = await childrenOf(file, item);
    const name =
      NAMES.get(item.type) ?? (await contentsOf(file, named(parts, 'name'))).toString('utf8', 4).toUpperCase();
    for (const part of parts.filter(({ type }) => type === 'data')) {
      hasCover ||= item.type === 'covr';
      if (name) fields.push([name, valueOf(item.type, await contentsOf(file, part))]);
      else if (item.type === 'covr' && withCover)
        pictures.push({ type: FRONT_COVER, mimeType: '', bytes: (await contentsOf(file, part)).subarray(VALUE_AT) });
    }
  }
  return tagBlock(fields, hasCover, pictures);
}
