// The one table of roles. To add a role, add a row. This file imports nothing, so a page may use it.

export interface RoleRow {
  label: string;
  plural: string;
  /** The tags that name such people. An edit writes the first. */
  tags: readonly string[];
  /** Where a tagger lists the people singly, beside a credit such as "A & B". */
  listTag?: string;
  /** These pair with the people by position. An edit writes the first. */
  sortTags?: readonly string[];
  idTag?: string;
  /** How a free list of personnel, or the brackets after a performer, name the role. */
  words?: RegExp;
}

const ROWS = {
  artist: {
    label: 'Artist',
    plural: 'Artists',
    tags: ['ARTIST'],
    listTag: 'ARTISTS',
    sortTags: ['ARTISTSORT', 'ARTISTSSORT'],
    idTag: 'MUSICBRAINZ_ARTISTID',
  },
  albumArtist: {
    label: 'Album artist',
    plural: 'Album artists',
    tags: ['ALBUMARTIST'],
    listTag: 'ALBUMARTISTS',
    sortTags: ['ALBUMARTISTSORT', 'ALBUMARTISTSSORT'],
    idTag: 'MUSICBRAINZ_ALBUMARTISTID',
  },
  composer: {
    label: 'Composer',
    plural: 'Composers',
    tags: ['COMPOSER'],
    sortTags: ['COMPOSERSORT'],
    idTag: 'MUSICBRAINZ_COMPOSERID',
    words: /^composer$/i,
  },
  conductor: {
    label: 'Conductor',
    plural: 'Conductors',
    tags: ['CONDUCTOR'],
    sortTags: ['CONDUCTORSORT'],
    idTag: 'MUSICBRAINZ_CONDUCTORID',
    words: /^conductor$/i,
  },
  ensemble: {
    label: 'Ensemble',
    plural: 'Ensembles',
    tags: ['ENSEMBLE', 'ORCHESTRA', 'CHOIR', 'BAND'],
    sortTags: ['ENSEMBLESORT', 'ORCHESTRASORT'],
    words: /^(\w+ )?(orchestra|ensemble|choir|chorus|band|quartet)( vocals)?$/i,
  },
  soloist: { label: 'Soloist', plural: 'Soloists', tags: ['PERFORMER', 'SOLOIST', 'SOLOISTS'] },
  lyricist: {
    label: 'Lyricist',
    plural: 'Lyricists',
    tags: ['LYRICIST', 'LIBRETTIST'],
    sortTags: ['LYRICISTSORT'],
    words: /^(lyricist|librettist|lyrics)$/i,
  },
  arranger: { label: 'Arranger', plural: 'Arrangers', tags: ['ARRANGER'], words: /^arranger$/i },
  producer: { label: 'Producer', plural: 'Producers', tags: ['PRODUCER'], words: /producer$/i },
  engineer: {
    label: 'Engineer',
    plural: 'Engineers',
    tags: ['ENGINEER', 'MIXER'],
    words: /engineer$|^(mix|mixer|mixing|(re)?mastering|recording|balance|tonmeister)$/i,
  },
} satisfies Record<string, RoleRow>;

export type Role = keyof typeof ROWS;
export const ROLES: Readonly<Record<Role, RoleRow>> = ROWS;
/** In the order in which credits are shown. */
export const ROLE_NAMES = Object.keys(ROWS) as Role[];

export interface Credit {
  role: Role;
  name: string;
  sortName?: string;
  /** MusicBrainz's. */
  id?: string;
  /** A soloist's instruments or voice, as written: "violin", or "piano, celesta". */
  instrument?: string;
}
