// The one table of the plain facts that `Tags` has no field for. This file imports nothing, so a page may use it.

/** The first of a row's tags that a file has is read. An edit writes the first, and removes the others. */
export const DETAILS = {
  label: { label: 'Label', tags: ['LABEL', 'ORGANIZATION', 'PUBLISHER', 'RECORDLABEL'] },
  catalogueNumber: { label: 'Catalogue number', tags: ['CATALOGNUMBER', 'CATALOG', 'CATALOG #', 'LABELNO'] },
  barcode: { label: 'Barcode', tags: ['BARCODE', 'UPC', 'EAN/UPN', 'EAN'] },
  originalDate: { label: 'Original date', tags: ['ORIGINALDATE', 'ORIGINALYEAR', 'ORIGINAL RELEASE DATE'] },
  discSubtitle: { label: 'Disc subtitle', tags: ['DISCSUBTITLE'] },
  releaseType: { label: 'Release type', tags: ['RELEASETYPE'] },
  albumVersion: { label: 'Edition', tags: ['ALBUMVERSION', 'MUSICBRAINZ_ALBUMCOMMENT'] },
  albumSort: { label: 'Sort album as', tags: ['ALBUMSORT'] },
  titleSort: { label: 'Sort title as', tags: ['TITLESORT'] },
  albumId: { label: 'MusicBrainz release', tags: ['MUSICBRAINZ_ALBUMID'] },
  releaseGroupId: { label: 'MusicBrainz release group', tags: ['MUSICBRAINZ_RELEASEGROUPID'] },
  recordingId: { label: 'MusicBrainz recording', tags: ['MUSICBRAINZ_TRACKID'] },
  workId: { label: 'MusicBrainz work', tags: ['MUSICBRAINZ_WORKID'] },
} as const;

export type Detail = keyof typeof DETAILS;
export const DETAIL_NAMES = Object.keys(DETAILS) as Detail[];
