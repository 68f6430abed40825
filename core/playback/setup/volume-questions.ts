import { altersSamples, describeUnity, describeVolume, hasSettableVolume } from '../../output/device-volume.ts';
import type { DsdTransport } from '../../output/profile.ts';
import type { Output } from '../types.ts';
import { AGAIN, MODE_NAMES, type Asking } from './questions.ts';

/** Plainly quieter, and still plainly heard. */
const TRIAL_DB = -12;

/** Warns before any sound. DSD can be tried only at 0 dB, so it gives false if the listener will not have that. */
export function* mayStart(output: Output, triesDsd: boolean): Asking<boolean> {
  const { name, ownVolume } = output;
  const title = 'Turn your amplifier down';
  const text = `Onebit will play a few quiet sounds on ${name} and ask what you hear. A DAC that does not understand DSD may hiss softly.`;
  if (!triesDsd || !altersSamples(ownVolume)) {
    const choices = [{ id: 'continue', label: 'The volume is low: start' }];
    yield { step: { kind: 'warning', title, text, choices, progress: 0 } };
    return true;
  }
  if (ownVolume.db !== 0 && !hasSettableVolume(output)) return false;
  const unity = describeUnity(ownVolume);
  const answer = yield {
    step: {
      kind: 'warning',
      title,
      text: `${describeVolume(name, ownVolume)}. DSD can be tried only at ${unity}, where everything that it plays is louder. ${text}`,
      choices: [
        { id: 'raise', label: `My amplifier is low: set it to ${unity} and start` },
        { id: 'leave', label: 'Leave it as it is, and stop' },
      ],
      progress: 0,
    },
  };
  return answer === 'raise';
}

/** The modes in which the device's own volume turns DSD down. Some DACs hiss, and some ignore it and play at full level. */
export function* findModesThatKeepDsd(output: Output, modes: DsdTransport[]): Asking<DsdTransport[]> {
  const kept: DsdTransport[] = [];
  for (const mode of modes) {
    const answer = yield {
      trial: { sound: 'chime', mode, multiple: output.possible[mode][0], family: 44_100, deviceDb: TRIAL_DB },
      step: {
        kind: 'chime',
        title: 'Is it quieter now?',
        text: `The same notes are playing as ${MODE_NAMES[mode]}, with the DAC's own volume turned down.`,
        choices: [
          { id: 'clear', label: 'A clear chime, and quieter' },
          { id: 'same', label: 'A clear chime, as loud as before' },
          { id: 'noise', label: 'Hiss, nothing, or I cannot tell' },
          AGAIN,
        ],
        progress: 0.75,
      },
    };
    if (answer === 'clear') kept.push(mode);
  }
  return kept;
}
