export interface EqBand {
  type: 'peak' | 'low-shelf' | 'high-shelf' | 'low-pass' | 'high-pass' | 'notch';
  frequency: number;
  q: number;
  /** Ignored by the pass and notch types. */
  gainDb: number;
}

/** What a listener can change while the music plays. 0 dB and no bands leaves the signal untouched. */
export interface Effects {
  gainDb: number;
  bands: EqBand[];
}
