/** The sounds of the guided setup, as interleaved stereo with full scale at 1. */

export const BEEP_COUNT = 6;
export const BEEP_SPACING_SECONDS = 0.5;

/** 22 dB under an SACD's full level. */
const LEVEL = 0.08;
const CHIME_HZ = [523.25, 659.26, 783.99];
/** The notes are spread out so that a DAC that is slow to lock still plays the last of them. */
const NOTE_SPACING_SECONDS = 0.7;
const CHIME_SECONDS = 3;
const BEEP_HZ = 880;
const BEEP_SECONDS = 0.12;

function render(rate: number, seconds: number, sides: [number, number], wave: (time: number) => number): Float64Array {
  const samples = new Float64Array(Math.round(rate * seconds) * 2);
  for (let frame = 0; frame < samples.length / 2; frame++) {
    const value = LEVEL * wave(frame / rate);
    samples[2 * frame] = value * sides[0];
    samples[2 * frame + 1] = value * sides[1];
  }
  return samples;
}

function chime(time: number): number {
  const ending = Math.min(1, (CHIME_SECONDS - time) / 0.2);
  return CHIME_HZ.reduce((sum, hz, index) => {
    const age = time - index * NOTE_SPACING_SECONDS;
    return age < 0
      ? sum
      : sum + 0.85 * ending * Math.min(1, age / 0.005) * Math.exp(-3 * age) * Math.sin(2 * Math.PI * hz * age);
  }, 0);
}

function beeps(time: number): number {
  const age = time % BEEP_SPACING_SECONDS;
  return age > BEEP_SECONDS ? 0 : Math.sin((Math.PI * age) / BEEP_SECONDS) ** 2 * Math.sin(2 * Math.PI * BEEP_HZ * age);
}

export function setupSound(sound: 'chime' | 'left-chime' | 'beeps', rate: number): Float64Array {
  if (sound === 'beeps') return render(rate, BEEP_COUNT * BEEP_SPACING_SECONDS, [1, 1], beeps);
  return render(rate, CHIME_SECONDS, [1, sound === 'chime' ? 1 : 0], chime);
}
