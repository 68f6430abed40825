export interface Spectrogram {
  columns: number;
  rows: number;
  /** The top row ends here; rows are evenly spaced from 0 Hz. */
  maxHz: number;
  floorDb: number;
  /** Base64 of one byte a cell, column by column, lowest row first: 0 is `floorDb` and 255 is 0 dB. */
  cells: string;
  /** The same, with the rows evenly spaced in octaves from `logMinHz` to `maxHz`. */
  logCells: string;
  logMinHz: number;
}

export interface Analysis {
  /** The peak, from 0 to 1, of each of about a thousand equal slices of the track. */
  waveform: number[];
  /** EBU R128 integrated loudness. For DSD, full scale is 100% modulation. Null for silence. */
  loudnessLufs: number | null;
  /** The DR meter's figure, in whole dB. Null for silence. */
  dynamicRange: number | null;
  /** The audio-band peak, where 1 is full scale, or 100% modulation for DSD. */
  peak: number;
  spectrogram: Spectrogram;
  /** Present where the spectrum suggests an origin in 44.1 or 48 kHz PCM. `text` words it as a hint. */
  originHint?: { rate: number; text: string };
}

export type Levels = Pick<Analysis, 'loudnessLufs' | 'dynamicRange' | 'peak'>;

export interface AlbumLevels extends Levels {
  tracks: (Levels & { trackId: number })[];
}
