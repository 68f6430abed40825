import type { Note } from '../../../assets/demo/score.ts';

interface Voice {
  /** Each is a multiple of the note's frequency, a level, and how fast it dies away. */
  partials: [ratio: number, level: number, decayPerSecond: number][];
  attackSeconds: number;
  releaseSeconds: number;
}

const VOICES: Record<Note['voice'], Voice> = {
  bell: {
    partials: [
      [1, 1, 1.7],
      [2, 0.22, 3],
      [4.01, 0.1, 7],
      [9.2, 0.025, 18],
    ],
    attackSeconds: 0.004,
    releaseSeconds: 0.5,
  },
  pad: {
    partials: [
      [0.998, 0.6, 0],
      [1.002, 0.6, 0],
      [2.001, 0.25, 0],
      [3, 0.08, 0.2],
    ],
    attackSeconds: 1.2,
    releaseSeconds: 1.8,
  },
  bass: {
    partials: [
      [1, 1, 0.45],
      [2, 0.35, 0.9],
    ],
    attackSeconds: 0.04,
    releaseSeconds: 1.6,
  },
};

/** Each is a delay in seconds and a level. Crossing sides at every repeat makes a simple room. */
const ECHOES = [
  [0.375, 0.28],
  [0.211, 0.14],
];
const PEAK = 0.8;

function addNote(mix: Float64Array, rate: number, note: Note): void {
  const { partials, attackSeconds, releaseSeconds } = VOICES[note.voice];
  const first = Math.round(note.start * rate);
  const frames = Math.min(Math.round(note.seconds * rate), mix.length / 2 - first);
  const angle = ((note.pan + 1) * Math.PI) / 4;
  const [left, right] = [Math.cos(angle) * note.level, Math.sin(angle) * note.level];
  for (const [ratio, level, decay] of partials) {
    // A damped resonator gives each sample from the two before it, far faster than Math.sin.
    const turn = (2 * Math.PI * 440 * 2 ** ((note.pitch - 69) / 12) * ratio) / rate;
    const damping = Math.exp(-decay / rate);
    const feedback = 2 * damping * Math.cos(turn);
    let [older, old] = [0, level * Math.sin(turn)];
    for (let frame = 0; frame < frames; frame++) {
      const ramp = Math.min(1, frame / (attackSeconds * rate), (frames - frame) / (releaseSeconds * rate));
      const value = older * ramp * ramp * (3 - 2 * ramp);
      mix[2 * (first + frame)] += value * left;
      mix[2 * (first + frame) + 1] += value * right;
      const next = feedback * old - damping * damping * older;
      older = old;
      old = next;
    }
  }
}

/** Interleaved stereo, ending in silence. */
export function synthesise(notes: Note[], seconds: number, rate: number): Float64Array {
  const mix = new Float64Array(2 * Math.round(seconds * rate));
  for (const note of notes) addNote(mix, rate, note);
  for (const [delay, level] of ECHOES) {
    const back = 2 * Math.round(delay * rate);
    for (let index = back; index < mix.length; index++) mix[index] += level * mix[(index - back) ^ 1];
  }
  const scale = PEAK / mix.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0);
  return mix.map((sample, index) => sample * scale * Math.min(1, (mix.length - 1 - index) / (2 * rate)));
}
