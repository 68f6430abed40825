// The attributes of a WMA file, as fields.
import type { Field } from './tag-block.ts';

/** Only where the Vorbis name is not the attribute's own, less "WM/". */
const NAMES = new Map(
  Object.entries({
    AUTHOR: 'ARTIST',
    ALBUMTITLE: 'ALBUM',
    PARTOFSET: 'DISCNUMBER',
    SETSUBTITLE: 'DISCSUBTITLE',
    WRITER: 'LYRICIST',
    MODIFIEDBY: 'REMIXER',
    PUBLISHER: 'LABEL',
    CATALOGNO: 'CATALOGNUMBER',
    ISCOMPILATION: 'COMPILATION',
    CONTENTGROUPDESCRIPTION: 'GROUPING',
    BEATSPERMINUTE: 'BPM',
    ORIGINALRELEASETIME: 'ORIGINALDATE',
    ORIGINALRELEASEYEAR: 'ORIGINALYEAR',
    ALBUMSORTORDER: 'ALBUMSORT',
    ARTISTSORTORDER: 'ARTISTSORT',
    ALBUMARTISTSORTORDER: 'ALBUMARTISTSORT',
    COMPOSERSORTORDER: 'COMPOSERSORT',
    TITLESORTORDER: 'TITLESORT',
    // MediaMonkey's own, with half stars, from 0 to 100.
    'SDB/RATING': 'RATING',
  }),
);

/** WM/Track counts from 0, RATING is a parental one, and the rest describe the stream. */
const LEFT_OUT = /^(TRACK|RATING|ISVBR|WMF.*|DEVICECONFORMANCE.*|(PEAKVALUE|AVERAGELEVEL)|MCDI|PICTURE)$/;
/** The first value of each of Windows' stars. */
const STAR_STARTS = [1, 13, 38, 63, 87];

export function fieldsOfAsf(attributes: { id: string; value: unknown }[]): Field[] {
  const fields: Field[] = [];
  const ratings: Field[] = [];
  for (const { id, value } of attributes) {
    const name = id
      .toUpperCase()
      .replace(/^WM\//, '')
      .replace(/^(MUSICBRAINZ|ACOUSTID)\//, '$1 ');
    if ((typeof value !== 'string' && typeof value !== 'number' && typeof value !== 'boolean') || LEFT_OUT.test(name))
      continue;
    if (name !== 'SHAREDUSERRATING') fields.push([NAMES.get(name) ?? name, String(value)]);
    else if (Number(value) > 0)
      ratings.push(['RATING WMP', String(STAR_STARTS.filter((start) => Number(value) >= start).length)]);
  }
  return [...fields, ...ratings];
}
