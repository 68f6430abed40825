const MiB = 1024 * 1024;

/** Far above any real file. Past these a file is refused at once. docs/formats.md lists them for users. */
export const LIMITS = {
  tagBytes: 64 * MiB,
  coverBytes: 32 * MiB,
  sheetBytes: 8 * MiB,
  eqBytes: 1 * MiB,
  chunks: 10_000,
  tracks: 10_000,
  playlistEntries: 200_000,
  nestedPlaylists: 500,
  dsdRate: 1024 * 48_000,
  dsdChannels: 6,
  pcmRate: 3_072_000,
  pcmChannels: 8,
} as const;
