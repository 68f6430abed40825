// One name for each tag, whatever holds it: its Vorbis name, as Picard writes it.

/** How ID3's TXXX frames and MP4's free-form items spell a name, where that is not the name itself. */
export const FREE_FORM_NAMES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    MUSICBRAINZ_ARTISTID: 'MusicBrainz Artist Id',
    MUSICBRAINZ_ALBUMARTISTID: 'MusicBrainz Album Artist Id',
    MUSICBRAINZ_ALBUMID: 'MusicBrainz Album Id',
    MUSICBRAINZ_RELEASEGROUPID: 'MusicBrainz Release Group Id',
    MUSICBRAINZ_RELEASETRACKID: 'MusicBrainz Release Track Id',
    MUSICBRAINZ_TRACKID: 'MusicBrainz Track Id',
    MUSICBRAINZ_WORKID: 'MusicBrainz Work Id',
    MUSICBRAINZ_COMPOSERID: 'MusicBrainz Composer Id',
    MUSICBRAINZ_DISCID: 'MusicBrainz Disc Id',
    MUSICBRAINZ_TRMID: 'MusicBrainz TRM Id',
    MUSICBRAINZ_ORIGINALALBUMID: 'MusicBrainz Original Album Id',
    MUSICBRAINZ_ORIGINALARTISTID: 'MusicBrainz Original Artist Id',
    RELEASETYPE: 'MusicBrainz Album Type',
    RELEASESTATUS: 'MusicBrainz Album Status',
    RELEASECOUNTRY: 'MusicBrainz Album Release Country',
    ACOUSTID_ID: 'Acoustid Id',
    ACOUSTID_FINGERPRINT: 'Acoustid Fingerprint',
    MUSICIP_PUID: 'MusicIP PUID',
    FMPS_RATING: 'FMPS_Rating',
    FMPS_PLAYCOUNT: 'FMPS_Playcount',
  }),
);

const SPELLINGS = new Map([
  ...[...FREE_FORM_NAMES].map(([name, spelling]): [string, string] => [spelling.toUpperCase(), name]),
  ...Object.entries({
    MUSICBRAINZ_ALBUMTYPE: 'RELEASETYPE',
    MUSICBRAINZ_ALBUMSTATUS: 'RELEASESTATUS',
    'ALBUM ARTISTS': 'ALBUMARTISTS',
    ALBUM_ARTISTS: 'ALBUMARTISTS',
    ARTISTS_SORT: 'ARTISTSSORT',
    ALBUMARTISTS_SORT: 'ALBUMARTISTSSORT',
    'ALBUM ARTIST SORT': 'ALBUMARTISTSORT',
    SETSUBTITLE: 'DISCSUBTITLE',
    'UNSYNCED LYRICS': 'LYRICS',
    UNSYNCEDLYRICS: 'LYRICS',
    'CATALOG NUMBER': 'CATALOGNUMBER',
    'ORIGINAL DATE': 'ORIGINALDATE',
    'ORIGINAL YEAR': 'ORIGINALYEAR',
    MIXARTIST: 'REMIXER',
    WEBLINK: 'WEBSITE',
  }),
]);

/** `name` is in upper case. */
export function neutralName(name: string): string {
  return SPELLINGS.get(name) ?? name;
}
