/** Text frames of ID3v2.3 and 2.4, and their Vorbis names. */
export const ID3_TEXT_FRAMES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    TIT2: 'TITLE',
    TPE1: 'ARTIST',
    TALB: 'ALBUM',
    TPE2: 'ALBUMARTIST',
    TCOM: 'COMPOSER',
    TCON: 'GENRE',
    TDRC: 'DATE',
    TYER: 'DATE',
    TRCK: 'TRACKNUMBER',
    TPOS: 'DISCNUMBER',
    TCMP: 'COMPILATION',
    TSRC: 'ISRC',
    MVNM: 'MOVEMENTNAME',
    MVIN: 'MOVEMENT',
    TIT1: 'GROUPING',
    GRP1: 'GROUPING',
    TIT3: 'SUBTITLE',
    TPE3: 'CONDUCTOR',
    TPE4: 'REMIXER',
    TEXT: 'LYRICIST',
    TPUB: 'LABEL',
    TCOP: 'COPYRIGHT',
    TENC: 'ENCODEDBY',
    TSSE: 'ENCODERSETTINGS',
    TBPM: 'BPM',
    TKEY: 'KEY',
    TLAN: 'LANGUAGE',
    TMED: 'MEDIA',
    TMOO: 'MOOD',
    TDOR: 'ORIGINALDATE',
    TORY: 'ORIGINALDATE',
    TDRL: 'RELEASEDATE',
    TOPE: 'ORIGINALARTIST',
    TOAL: 'ORIGINALALBUM',
    TSST: 'DISCSUBTITLE',
    TSOA: 'ALBUMSORT',
    TSOP: 'ARTISTSORT',
    TSOT: 'TITLESORT',
    TSO2: 'ALBUMARTISTSORT',
    TSOC: 'COMPOSERSORT',
    TOLY: 'ORIGINALLYRICIST',
    TOFN: 'ORIGINALFILENAME',
    TOWN: 'FILEOWNER',
    TPRO: 'PRODUCEDNOTICE',
    TRSN: 'RADIOSTATION',
    TRSO: 'RADIOSTATIONOWNER',
    TDEN: 'ENCODINGTIME',
    TDTG: 'TAGGINGTIME',
    XSOA: 'ALBUMSORT',
    XSOP: 'ARTISTSORT',
    XSOT: 'TITLESORT',
    XDOR: 'ORIGINALDATE',
  }),
);

/** Frames that hold one address, with no byte for its encoding. */
export const ID3_LINK_FRAMES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    WOAR: 'WEBSITE',
    WCOP: 'LICENSE',
    WCOM: 'WWWCOMMERCIALINFO',
    WOAF: 'WWWAUDIOFILE',
    WOAS: 'WWWAUDIOSOURCE',
    WORS: 'WWWRADIOPAGE',
    WPAY: 'WWWPAYMENT',
    WPUB: 'WWWPUBLISHER',
  }),
);

/** The jobs of TIPL and IPLS, and their Vorbis names. Whatever else stands there is an instrument. */
export const ID3_JOBS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    producer: 'PRODUCER',
    engineer: 'ENGINEER',
    mix: 'MIXER',
    'DJ-mix': 'DJMIXER',
    arranger: 'ARRANGER',
  }),
);

export const MUSICBRAINZ_OWNER = 'http://musicbrainz.org';

/** The three-letter frames of ID3v2.2, and their later names. */
export const ID3_OLD_FRAMES: ReadonlyMap<string, string> = new Map(
  (
    'TT2:TIT2 TP1:TPE1 TAL:TALB TP2:TPE2 TCM:TCOM TCO:TCON TYE:TYER TDA:TDAT TRK:TRCK TPA:TPOS TCP:TCMP TRC:TSRC ' +
    'TT1:TIT1 TT3:TIT3 TP3:TPE3 TP4:TPE4 TXT:TEXT TPB:TPUB TCR:TCOP TEN:TENC TSS:TSSE TBP:TBPM TOR:TORY TSA:TSOA ' +
    'TSP:TSOP TST:TSOT TS2:TSO2 TSC:TSOC MVN:MVNM MVI:MVIN GP1:GRP1 TXX:TXXX COM:COMM ULT:USLT PIC:APIC ' +
    'IPL:IPLS POP:POPM CNT:PCNT UFI:UFID SLT:SYLT WXX:WXXX WAR:WOAR WCP:WCOP TKE:TKEY TLA:TLAN TMT:TMED TOA:TOPE TOT:TOAL'
  )
    .split(' ')
    .map((pair) => [pair.slice(0, 3), pair.slice(4)]),
);

/** ID3v1's numbered genres, with Winamp's additions. ID3v2 and MP4 refer to them too. */
export const GENRES: readonly string[] = (
  'Blues,Classic Rock,Country,Dance,Disco,Funk,Grunge,Hip-Hop,Jazz,Metal,New Age,Oldies,Other,Pop,R&B,Rap,Reggae,' +
  'Rock,Techno,Industrial,Alternative,Ska,Death Metal,Pranks,Soundtrack,Euro-Techno,Ambient,Trip-Hop,Vocal,' +
  'Jazz+Funk,Fusion,Trance,Classical,Instrumental,Acid,House,Game,Sound Clip,Gospel,Noise,Alternative Rock,Bass,' +
  'Soul,Punk,Space,Meditative,Instrumental Pop,Instrumental Rock,Ethnic,Gothic,Darkwave,Techno-Industrial,' +
  'Electronic,Pop-Folk,Eurodance,Dream,Southern Rock,Comedy,Cult,Gangsta,Top 40,Christian Rap,Pop/Funk,Jungle,' +
  'Native American,Cabaret,New Wave,Psychedelic,Rave,Showtunes,Trailer,Lo-Fi,Tribal,Acid Punk,Acid Jazz,Polka,' +
  'Retro,Musical,Rock & Roll,Hard Rock,Folk,Folk-Rock,National Folk,Swing,Fast Fusion,Bebop,Latin,Revival,Celtic,' +
  'Bluegrass,Avantgarde,Gothic Rock,Progressive Rock,Psychedelic Rock,Symphonic Rock,Slow Rock,Big Band,Chorus,' +
  'Easy Listening,Acoustic,Humour,Speech,Chanson,Opera,Chamber Music,Sonata,Symphony,Booty Bass,Primus,Porn Groove,' +
  'Satire,Slow Jam,Club,Tango,Samba,Folklore,Ballad,Power Ballad,Rhythmic Soul,Freestyle,Duet,Punk Rock,Drum Solo,' +
  'A Cappella,Euro-House,Dance Hall,Goa,Drum & Bass,Club-House,Hardcore,Terror,Indie,Britpop,Afro-Punk,Polsk Punk,' +
  'Beat,Christian Gangsta Rap,Heavy Metal,Black Metal,Crossover,Contemporary Christian,Christian Rock,Merengue,' +
  'Salsa,Thrash Metal,Anime,J-Pop,Synthpop'
).split(',');
