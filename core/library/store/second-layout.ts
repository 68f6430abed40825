const userColumns = (table: string): string => `
  ALTER TABLE ${table} ADD ratedBy INTEGER NOT NULL DEFAULT 0; -- See RATED_BY.
  ALTER TABLE ${table} ADD earlierPlays INTEGER NOT NULL DEFAULT 0; -- In another player, so not in the history.
  ALTER TABLE ${table} ADD corrections TEXT; -- A list of changes to tags that the file cannot hold.
  ALTER TABLE ${table} ADD grouping TEXT; -- The album that the listener split it into, or joined it to.
  UPDATE ${table} SET ratedBy = 2 WHERE rating > 0;`;

/** People and roles, corrections, the listener's own grouping, and undo. The next scan reads every file again. */
export const SECOND_LAYOUT = `
  ALTER TABLE state ADD libraryId TEXT;
  ALTER TABLE state ADD arrangement INTEGER NOT NULL DEFAULT 0; -- Rises whenever parts, albums or names may have changed.
  CREATE TABLE arrangements (id INTEGER PRIMARY KEY, touched TEXT NOT NULL); -- The latest of those, if they were small.
  UPDATE state SET libraryId = lower(hex(randomblob(12)));

  ALTER TABLE folders ADD namedCovers TEXT; -- Cover ids by the stem of the image or sheet that shares their name.
  UPDATE folders SET signature = NULL;

  ALTER TABLE tracks ADD readBy INTEGER NOT NULL DEFAULT 1; -- See READER_VERSION.
  ALTER TABLE tracks ADD credits TEXT; -- Null where the artist and composer columns say it all.
  ALTER TABLE tracks ADD composerSort TEXT;
  ALTER TABLE tracks ADD label TEXT;
  ALTER TABLE tracks ADD catalogueNumber TEXT;
  ALTER TABLE tracks ADD originalDate TEXT;
  ALTER TABLE tracks ADD sideOrder INTEGER; -- Sorts a record's A1, A2 and B1, which are no numbers.
  ALTER TABLE tracks ADD extras TEXT;
  ${userColumns('tracks')}
  ${userColumns('departed')}
  UPDATE tracks SET composerSort = sortKey(composer) WHERE composer IS NOT NULL;
  DROP INDEX tracksByWork;
  CREATE INDEX tracksByWork ON tracks (workKey, partId) WHERE workKey IS NOT NULL;
  DROP INDEX tracksByPart;
  CREATE INDEX tracksByPart ON tracks (partId);
  CREATE INDEX playedTracks ON tracks (partId, lastPlayedAt) WHERE plays > 0;
  CREATE INDEX usedTracks ON tracks (rating, favourite, plays, lastPlayedAt)
    WHERE rating OR favourite OR plays OR lastPlayedAt IS NOT NULL;
  CREATE INDEX tracksBy_rating ON tracks (rating) WHERE rating > 0;
  CREATE INDEX tracksBy_plays ON tracks (plays) WHERE plays > 0;
  CREATE INDEX tracksBy_played ON tracks (lastPlayedAt) WHERE lastPlayedAt IS NOT NULL;

  -- Tracks of one part whose ids follow on from the first, and which agree in these columns. A filter reads a row an album.
  CREATE TABLE runs (
    first INTEGER PRIMARY KEY, size INTEGER NOT NULL, partId INTEGER NOT NULL,
    quality TEXT NOT NULL, container TEXT NOT NULL, rate INTEGER NOT NULL, channels INTEGER NOT NULL,
    year INTEGER, originalDate TEXT, catalogueNumber TEXT, lostIn INTEGER
  );
  CREATE INDEX runsByPart ON runs (partId);
  INSERT INTO runs SELECT id, 1, partId, quality, container, rate, channels, year, NULL, NULL, lostIn FROM tracks;

  ALTER TABLE parts ADD discShift INTEGER NOT NULL DEFAULT 0; -- For discs that all claim one number.
  ALTER TABLE albums ADD originalYear INTEGER;

  ALTER TABLE credits ADD sortName TEXT;
  ALTER TABLE credits ADD musicBrainzId TEXT;
  ALTER TABLE credits ADD instruments TEXT;
  CREATE INDEX creditsWithSortNames ON credits (key) WHERE sortName IS NOT NULL;
  CREATE INDEX creditsWithIds ON credits (key) WHERE musicBrainzId IS NOT NULL;

  -- Each spelling of a person, a genre or a label. Those of one person share the key of the main one, and its sort.
  CREATE TABLE names (
    kind TEXT NOT NULL, key TEXT NOT NULL, main TEXT NOT NULL, name TEXT NOT NULL, sort TEXT NOT NULL,
    words TEXT NOT NULL, link TEXT NOT NULL, sortName TEXT, musicBrainzId TEXT,
    PRIMARY KEY (key, kind)
  ) WITHOUT ROWID;
  CREATE INDEX namesByMain ON names (main);
  CREATE INDEX namesByLink ON names (link);
  CREATE INDEX namesById ON names (musicBrainzId) WHERE musicBrainzId IS NOT NULL;
  INSERT OR IGNORE INTO names (kind, key, main, name, sort, words, link)
    SELECT iif(role = 'genre', role, 'person'), key, key, name, sortKey(name), words, '' FROM credits;

  -- The listener's word that a name is another's, or that it is not whom the tags make it.
  CREATE TABLE merges (key TEXT PRIMARY KEY, target TEXT, apart INTEGER NOT NULL) WITHOUT ROWID;
  CREATE INDEX mergesByTarget ON merges (target);

  CREATE VIRTUAL TABLE albumWords USING fts5 (words, content = '', contentless_delete = 1, tokenize = 'ascii', prefix = 1);
  INSERT INTO albumWords (rowid, words) SELECT id, words FROM albums;

  -- The words that a mistyped one may have been meant for.
  CREATE TABLE vocabulary (size INTEGER NOT NULL, word TEXT NOT NULL, PRIMARY KEY (size, word)) WITHOUT ROWID;

  CREATE TABLE undos (id INTEGER PRIMARY KEY AUTOINCREMENT, madeAt INTEGER NOT NULL, description TEXT NOT NULL, slight INTEGER NOT NULL);
  CREATE TABLE undoSteps (id INTEGER PRIMARY KEY, undoId INTEGER NOT NULL, kind TEXT NOT NULL, data TEXT NOT NULL);
  CREATE INDEX undoStepsInOrder ON undoSteps (undoId, id);

  -- The snapshot names the tag's own bytes by their hashes. The correction is the one that the edit added.
  ALTER TABLE editedFiles ADD snapshot TEXT;
  ALTER TABLE editedFiles ADD correction TEXT;
  CREATE TABLE replacedBytes (hash TEXT PRIMARY KEY, bytes BLOB NOT NULL);
  `;
