import { SECOND_LAYOUT } from './second-layout.ts';

/**
 * Entry N takes a database from version N to N + 1. A released entry is never changed: add another.
 * The user's own data is `musicFolders`, the `USER_COLUMNS` of `tracks` and `departed`, `plays`, the playlists,
 * `merges`, `undos` and `edits`. A scan can rebuild all the rest.
 */
export const MIGRATIONS: readonly string[] = [
  `
  -- The generation counts finished scans, and dates what a scan finds and loses.
  CREATE TABLE state (generation INTEGER NOT NULL);
  INSERT INTO state VALUES (1);

  CREATE TABLE musicFolders (path TEXT PRIMARY KEY) WITHOUT ROWID;

  CREATE TABLE folders (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    path TEXT NOT NULL UNIQUE,
    parent TEXT NOT NULL,
    realPath TEXT NOT NULL,
    sort TEXT NOT NULL,
    signature TEXT, -- Of its listing. Null makes the next scan look at each file.
    online INTEGER NOT NULL,
    coverId TEXT
  );
  CREATE INDEX foldersByParent ON folders (parent);

  CREATE TABLE covers (id TEXT PRIMARY KEY, path TEXT NOT NULL) WITHOUT ROWID;

  CREATE TABLE problems (
    folderId INTEGER NOT NULL, path TEXT NOT NULL, severity TEXT NOT NULL, message TEXT NOT NULL,
    PRIMARY KEY (folderId, path, message)
  ) WITHOUT ROWID;

  -- The files that the cue sheets of a folder play, and those of its own files that are hidden for that reason.
  CREATE TABLE sheetAudio (
    folderId INTEGER NOT NULL, sheet TEXT NOT NULL, folder TEXT NOT NULL, file TEXT NOT NULL,
    track INTEGER, -- The sheet's track, where it has a file to each.
    PRIMARY KEY (folderId, folder, file)
  ) WITHOUT ROWID;
  CREATE INDEX sheetAudioByFile ON sheetAudio (folder, file);
  CREATE TABLE hiddenFiles (folderId INTEGER NOT NULL, file TEXT NOT NULL, PRIMARY KEY (folderId, file)) WITHOUT ROWID;

  CREATE TABLE albums (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    title TEXT NOT NULL, titleSort TEXT NOT NULL,
    artist TEXT NOT NULL, artistSort TEXT NOT NULL, artistKeys TEXT NOT NULL,
    year INTEGER, genre TEXT, coverId TEXT,
    trackCount INTEGER NOT NULL, seconds REAL NOT NULL, format TEXT NOT NULL, formatRank REAL NOT NULL,
    versionCount INTEGER NOT NULL, compilation INTEGER NOT NULL, online INTEGER NOT NULL,
    favourite INTEGER NOT NULL, addedAt INTEGER NOT NULL, words TEXT NOT NULL
  );

  -- The tracks of one folder that belong to one version of one album.
  CREATE TABLE parts (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    folderId INTEGER NOT NULL, key TEXT NOT NULL, titleKey TEXT NOT NULL,
    albumId INTEGER NOT NULL, versionId INTEGER NOT NULL DEFAULT 0, versionRank INTEGER NOT NULL DEFAULT 0,
    trackCount INTEGER NOT NULL, onlineCount INTEGER NOT NULL, seconds REAL NOT NULL,
    coverId TEXT, summary TEXT NOT NULL,
    UNIQUE (folderId, key)
  );
  CREATE INDEX partsByTitle ON parts (titleKey);
  CREATE INDEX partsByAlbum ON parts (albumId);

  CREATE TABLE credits (
    role TEXT NOT NULL, key TEXT NOT NULL, partId INTEGER NOT NULL,
    name TEXT NOT NULL, words TEXT NOT NULL, trackCount INTEGER NOT NULL,
    PRIMARY KEY (role, key, partId)
  ) WITHOUT ROWID;
  CREATE INDEX creditsByPart ON credits (partId);

  CREATE TABLE tracks (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    folderId INTEGER NOT NULL, partId INTEGER NOT NULL,
    file TEXT NOT NULL, track INTEGER NOT NULL, area TEXT NOT NULL,
    quality TEXT NOT NULL, container TEXT NOT NULL, rate INTEGER NOT NULL, channels INTEGER NOT NULL, format TEXT NOT NULL,
    year INTEGER, disc INTEGER NOT NULL, number INTEGER, seconds REAL NOT NULL,
    title TEXT NOT NULL, artist TEXT NOT NULL, album TEXT NOT NULL, albumArtist TEXT, composer TEXT, genre TEXT,
    work TEXT, workKey TEXT, movement TEXT, compilation INTEGER NOT NULL, hasCover INTEGER NOT NULL,
    fileSort TEXT NOT NULL, titleSort TEXT NOT NULL, artistSort TEXT NOT NULL,
    stamp TEXT NOT NULL, sound INTEGER NOT NULL, names INTEGER NOT NULL,
    foundIn INTEGER NOT NULL, lostIn INTEGER, -- Generations. A track is available while lostIn is null.
    addedAt INTEGER NOT NULL, rating INTEGER NOT NULL DEFAULT 0, favourite INTEGER NOT NULL DEFAULT 0,
    albumFavourite INTEGER NOT NULL DEFAULT 0, plays INTEGER NOT NULL DEFAULT 0, lastPlayedAt INTEGER
  );
  CREATE INDEX tracksByFolder ON tracks (folderId);
  -- Wide, so that filters need not read the table.
  CREATE INDEX tracksByPart ON tracks (partId, quality, container, rate, channels, year, rating, favourite, plays, lastPlayedAt, lostIn);
  CREATE INDEX tracksByWork ON tracks (workKey) WHERE workKey IS NOT NULL;
  CREATE INDEX lostTracks ON tracks (sound) WHERE lostIn IS NOT NULL;

  -- Apart from the tracks, so that sorting and filtering read fewer pages.
  CREATE TABLE details (trackId INTEGER PRIMARY KEY, info TEXT NOT NULL);

  CREATE VIRTUAL TABLE trackWords USING fts5 (title, other, content = '', contentless_delete = 1, tokenize = 'ascii', prefix = 1);

  -- Tracks that are no longer listed, under their old ids, in case their files turn up again.
  CREATE TABLE departed (
    id INTEGER PRIMARY KEY,
    folder TEXT NOT NULL, file TEXT NOT NULL, track INTEGER NOT NULL, area TEXT NOT NULL,
    stamp TEXT NOT NULL, sound INTEGER NOT NULL, names INTEGER NOT NULL, lostIn INTEGER NOT NULL,
    addedAt INTEGER NOT NULL, rating INTEGER NOT NULL, favourite INTEGER NOT NULL,
    albumFavourite INTEGER NOT NULL, plays INTEGER NOT NULL, lastPlayedAt INTEGER
  );

  CREATE TABLE plays (id INTEGER PRIMARY KEY, trackId INTEGER NOT NULL, playedAt INTEGER NOT NULL);
  CREATE INDEX playsByTrack ON plays (trackId, playedAt);
  CREATE INDEX playsByTime ON plays (playedAt);

  CREATE TABLE playlists (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL, rules TEXT, changedAt INTEGER NOT NULL);
  CREATE TABLE entries (
    id INTEGER PRIMARY KEY AUTOINCREMENT, playlistId INTEGER NOT NULL, position INTEGER NOT NULL, trackId INTEGER NOT NULL
  );
  CREATE INDEX entriesInOrder ON entries (playlistId, position);
  CREATE INDEX entriesByTrack ON entries (trackId);

  -- What each tag edit replaced, for undoing it. A cover is named by its hash.
  CREATE TABLE edits (id INTEGER PRIMARY KEY AUTOINCREMENT, editedAt INTEGER NOT NULL, description TEXT NOT NULL);
  CREATE TABLE editedFiles (
    editId INTEGER NOT NULL, trackId INTEGER NOT NULL, tags TEXT NOT NULL, coverChanged INTEGER NOT NULL, cover TEXT,
    PRIMARY KEY (editId, trackId)
  ) WITHOUT ROWID;
  CREATE INDEX editedFilesByTrack ON editedFiles (trackId);
  CREATE TABLE replacedCovers (hash TEXT PRIMARY KEY, mimeType TEXT NOT NULL, bytes BLOB NOT NULL);
  `,
  SECOND_LAYOUT,
];
