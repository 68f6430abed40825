/** The demo album: one piece in three parts that run into each other, so that it also shows gapless play. */

export interface Note {
  voice: 'bell' | 'pad' | 'bass';
  /** A MIDI note number. */
  pitch: number;
  /** In seconds from the start of the album. */
  start: number;
  seconds: number;
  level: number;
  /** From -1, left, to 1. */
  pan: number;
}

export const ALBUM = { album: 'First Bits', artist: 'Onebit Demo', genre: 'Ambient', date: '2026' };

const BAR_SECONDS = 3;
const RING_OUT_SECONDS = 4;

/** Each chord is its bass note and then its upper notes. Each step of the figure is an upper note, or null for a rest. */
const PARTS = [
  {
    title: 'Idle Pattern',
    chords: [
      [38, 62, 66, 69, 73],
      [35, 62, 66, 69, 74],
      [43, 62, 66, 71, 74],
      [45, 61, 64, 69, 76],
      [38, 62, 66, 69, 76],
      [43, 62, 67, 71, 78],
    ],
    figure: [0, null, 2, null, 3, null, 1, null],
  },
  {
    title: 'Noise Shaping',
    chords: [
      [35, 66, 69, 74, 78],
      [43, 66, 71, 74, 79],
      [38, 66, 69, 73, 76],
      [45, 64, 69, 73, 76],
      [40, 64, 67, 71, 78],
      [45, 64, 69, 74, 76],
    ],
    figure: [0, 1, 2, 3, 2, 1, 0, 2, 3, 1, 2, 3],
  },
  {
    title: 'Lead-out',
    chords: [
      [43, 62, 66, 71, 74],
      [42, 62, 66, 69, 76],
      [40, 62, 67, 71, 74],
      [45, 61, 64, 69, 73],
      [38, 62, 66, 69, 74],
    ],
    figure: [3, null, 2, 1, null, 0],
  },
];

export const TRACKS: { title: string; seconds: number }[] = PARTS.map(({ title, chords }, index) => ({
  title,
  seconds: chords.length * BAR_SECONDS + (index === PARTS.length - 1 ? RING_OUT_SECONDS : 0),
}));

export const NOTES: Note[] = PARTS.flatMap(({ chords, figure }) => chords.map((chord) => ({ chord, figure }))).flatMap(
  ({ chord: [bass, ...upper], figure }, bar): Note[] => {
    const start = bar * BAR_SECONDS;
    const held = { start, seconds: BAR_SECONDS + 1.5 };
    const bells = figure.flatMap((step, beat): Note[] => {
      if (step === null) return [];
      const timing = { start: start + (beat * BAR_SECONDS) / figure.length, seconds: 3.5 };
      return [
        { voice: 'bell', pitch: upper[step] + 12, ...timing, level: beat === 0 ? 0.16 : 0.11, pan: (step - 1.5) / 2.2 },
      ];
    });
    const pads = upper.map((pitch, at): Note => ({
      voice: 'pad',
      pitch: pitch - 12,
      ...held,
      level: 0.06,
      pan: at % 2 ? 0.6 : -0.6,
    }));
    return [{ voice: 'bass', pitch: bass, ...held, level: 0.2, pan: 0 }, ...pads, ...bells];
  },
);
