-- A library as version 1 of the schema stored it. It is never changed: each later version must open it.

CREATE TABLE state (generation INTEGER NOT NULL);
CREATE TABLE musicFolders (path TEXT PRIMARY KEY) WITHOUT ROWID;
CREATE TABLE folders (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  path TEXT NOT NULL UNIQUE,
  parent TEXT NOT NULL,
  realPath TEXT NOT NULL,
  sort TEXT NOT NULL,
  signature TEXT,
  online INTEGER NOT NULL,
  coverId TEXT
);
CREATE INDEX foldersByParent ON folders (parent);
CREATE TABLE covers (id TEXT PRIMARY KEY, path TEXT NOT NULL) WITHOUT ROWID;
CREATE TABLE problems (
  folderId INTEGER NOT NULL, path TEXT NOT NULL, severity TEXT NOT NULL, message TEXT NOT NULL,
  PRIMARY KEY (folderId, path, message)
) WITHOUT ROWID;
CREATE TABLE sheetAudio (
  folderId INTEGER NOT NULL, sheet TEXT NOT NULL, folder TEXT NOT NULL, file TEXT NOT NULL,
  track INTEGER,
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
  foundIn INTEGER NOT NULL, lostIn INTEGER,
  addedAt INTEGER NOT NULL, rating INTEGER NOT NULL DEFAULT 0, favourite INTEGER NOT NULL DEFAULT 0,
  albumFavourite INTEGER NOT NULL DEFAULT 0, plays INTEGER NOT NULL DEFAULT 0, lastPlayedAt INTEGER
);
CREATE INDEX tracksByFolder ON tracks (folderId);
CREATE INDEX tracksByPart ON tracks (partId, quality, container, rate, channels, year, rating, favourite, plays, lastPlayedAt, lostIn);
CREATE INDEX tracksByWork ON tracks (workKey) WHERE workKey IS NOT NULL;
CREATE INDEX lostTracks ON tracks (sound) WHERE lostIn IS NOT NULL;
CREATE TABLE details (trackId INTEGER PRIMARY KEY, info TEXT NOT NULL);
CREATE VIRTUAL TABLE trackWords USING fts5 (title, other, content = '', contentless_delete = 1, tokenize = 'ascii', prefix = 1);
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
CREATE TABLE edits (id INTEGER PRIMARY KEY AUTOINCREMENT, editedAt INTEGER NOT NULL, description TEXT NOT NULL);
CREATE TABLE editedFiles (
  editId INTEGER NOT NULL, trackId INTEGER NOT NULL, tags TEXT NOT NULL, coverChanged INTEGER NOT NULL, cover TEXT,
  PRIMARY KEY (editId, trackId)
) WITHOUT ROWID;
CREATE INDEX editedFilesByTrack ON editedFiles (trackId);
CREATE TABLE replacedCovers (hash TEXT PRIMARY KEY, mimeType TEXT NOT NULL, bytes BLOB NOT NULL);

INSERT INTO state VALUES (4);
INSERT INTO musicFolders VALUES ('/unplugged-drive');
INSERT INTO folders VALUES (1, '/unplugged-drive', '/', '/unplugged-drive', '' || char(1) || 'unplugged-drive', 'Bb3+V3eB8PxeRL/+6w5INzhKIs0=', 1, NULL);
INSERT INTO folders VALUES (2, '/unplugged-drive/Album', '/unplugged-drive', '/unplugged-drive/Album', '' || char(1) || 'unplugged-drive' || char(1) || 'album', 'ZBS1l5bvG5J4a/W8Rb402hH3n7M=', 1, NULL);
INSERT INTO albums VALUES (1, 'Première', 'premiere', 'Trio A', 'trio a', '' || char(10) || 'trio a' || char(10) || '', 1999, 'Chamber', NULL, 2, 0.023219954648526078, '{"label":"DSD64","quality":"dsd","container":"dsf","rate":2822400,"channels":2}', 3002822400, 1, 0, 1, 1, 1797857963409, ' premiere trio a composer b 1999');
INSERT INTO parts VALUES (1, 2, 'premiere' || char(10) || '' || char(10) || '', 'premiere', 1, 1, 0, 2, 2, 0.023219954648526078, NULL, '{"title":"Première","albumArtist":null,"artists":["Trio A"],"composers":["Composer B"],"genre":"Chamber","year":1999,"compilation":false,"format":{"label":"DSD64","quality":"dsd","container":"dsf","rate":2822400,"channels":2},"places":[100001,100002],"addedAt":1797857963409,"favourite":true}');
INSERT INTO credits VALUES ('artist', 'trio a', 1, 'Trio A', ' trio a', 2);
INSERT INTO credits VALUES ('composer', 'composer b', 1, 'Composer B', ' composer b', 2);
INSERT INTO credits VALUES ('genre', 'chamber', 1, 'Chamber', ' chamber', 1);
INSERT INTO credits VALUES ('genre', 'classical', 1, 'Classical', ' classical', 1);
INSERT INTO tracks VALUES (1, 2, 1, '1.dsf', 0, '', 'dsd', 'dsf', 2822400, 2, 'DSD64', 1999, 1, 1, 0.011609977324263039, 'Suite: I. Prélude', 'Trio A', 'Première', NULL, 'Composer B', 'Chamber', 'Suite', 'suite', 'I. Prélude', 0, 0, '11', 'suite: i. prelude', 'trio a', '8426:1797857964062689:1797857964074689', 3460625974222168, 656587781048239, 1, NULL, 1797857963409, 5, 0, 1, 0, NULL);
INSERT INTO tracks VALUES (2, 2, 1, '2.dsf', 0, '', 'dsd', 'dsf', 2822400, 2, 'DSD64', 1999, 1, 2, 0.011609977324263039, 'Suite: II. 月光', 'Trio A', 'Première', NULL, 'Composer B', 'Classical', 'Suite', 'suite', 'II. 月光', 0, 0, '12', 'suite: ii. 月光', 'trio a', '8427:1797857961397487:1797857961397487', 4153454013158574, 733652853088989, 1, NULL, 1797857963409, 0, 1, 1, 1, 1797857963705);
INSERT INTO details VALUES (1, '{"codec":"dsd","lossless":true,"format":{"kind":"dsd","rate":2822400,"channels":2},"tags":{"trackNumber":1,"title":"Suite: I. Prélude","artist":"Trio A","album":"Première","composer":"Composer B","genre":"Chamber","date":"1999"}}');
INSERT INTO details VALUES (2, '{"codec":"dsd","lossless":true,"format":{"kind":"dsd","rate":2822400,"channels":2},"tags":{"trackNumber":2,"title":"Suite: II. 月光","artist":"Trio A","album":"Première","composer":"Composer B","genre":"Classical","date":"1999"}}');
INSERT INTO departed VALUES (3, '/unplugged-drive/Album', '3.dsf', 0, '', '8419:1797857961397636:1797857961397636', 2327391341147587, 2543170320611035, 3, 1797857963409, 2, 0, 1, 0, NULL);
INSERT INTO plays VALUES (1, 2, 1797857963705);
INSERT INTO playlists VALUES (1, 'By hand', NULL, 1797857963718);
INSERT INTO playlists VALUES (2, 'Smart', '{"filter":{"minRating":4},"sort":"title","limit":10}', 1797857963740);
INSERT INTO entries VALUES (1, 1, 0, 2);
INSERT INTO entries VALUES (2, 1, 1, 3);
INSERT INTO entries VALUES (3, 1, 2, 1);
INSERT INTO edits VALUES (1, 1797857963893, 'Changed the genre of 1 track');
INSERT INTO editedFiles VALUES (1, 1, '{"genre":"Classical"}', 0, NULL);
UPDATE sqlite_sequence SET seq = 3 WHERE name = 'tracks';
INSERT INTO trackWords (rowid, title, other) VALUES (1, ' suite i prelude §58 §46', ' trio a premiere composer b chamber 1999 ');
INSERT INTO trackWords (rowid, title, other) VALUES (2, ' suite ii 月 光 §58 §46', ' trio a premiere composer b classical 1999 ');
PRAGMA user_version = 1;
