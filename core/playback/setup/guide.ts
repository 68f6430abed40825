import { dsdChannelCounts, dsdWire } from '../../output/capabilities.ts';
import { describeUnity, describeVolume, hasSettableVolume } from '../../output/device-volume.ts';
import {
  canCarryDsd,
  confirmationsFor,
  DSD_TRANSPORTS,
  type DsdTransport,
  type Profile,
} from '../../output/profile.ts';
import type { DsdMode } from '../../output/types.ts';
import type { Output, SetupStep } from '../types.ts';
import { AGAIN, MODE_NAMES, type Asking, type Question, type Trial } from './questions.ts';
import { BEEP_COUNT, BEEP_SPACING_SECONDS } from './signals.ts';
import { findModesThatKeepDsd, mayStart } from './volume-questions.ts';

export interface Outcome {
  step: SetupStep;
  /** Absent where there is nothing to store. */
  changes?: Partial<Profile>;
  isAbandoned?: boolean;
}

type Findings = Pick<Profile, 'confirmed' | 'dsd48k'>;

const LOCK_MARGIN_SECONDS = 0.05;
const LONGEST_LOCK_SECONDS = 4;
/** The share of the progress bar that the chimes take. */
const CHIME_SHARE = 0.7;

function chimeQuestion({ link }: Output, trial: Trial, progress: number, canFinish: boolean): Question {
  // A streamer that cannot pass DSD on converts it, and that sounds just as clear.
  const mayConvert = link === 'network' && trial.mode === 'native';
  const choices = [
    { id: 'clear', label: mayConvert ? 'A clear chime, and the DAC shows DSD' : 'A clear chime' },
    ...(mayConvert ? [{ id: 'converted', label: 'A clear chime, but it shows PCM or I cannot tell' }] : []),
    { id: 'noise', label: 'Hiss, or a faint chime in noise' },
    { id: 'nothing', label: 'Nothing' },
    AGAIN,
    ...(canFinish ? [{ id: 'enough', label: 'Skip the other rates' }] : []),
  ];
  const name = `DSD${trial.multiple}${trial.family === 48_000 ? ' (48k family)' : ''}`;
  const text = `Three quiet notes are playing as ${name}, sent as ${MODE_NAMES[trial.mode]}.`;
  return { trial, step: { kind: 'chime', title: 'What do you hear?', text, choices, progress } };
}

/** Tries each mode from its lowest rate up, and leaves it at the first that fails. */
function* findModes(output: Output): Asking<Findings> {
  const findings = { confirmed: confirmationsFor('pcm'), dsd48k: false };
  const trials = DSD_TRANSPORTS.flatMap((mode) => output.possible[mode].map((multiple) => ({ mode, multiple })));
  const failed = new Set<DsdTransport>();
  let best: DsdTransport | undefined;
  for (const [index, { mode, multiple }] of trials.entries()) {
    if (failed.has(mode) || (mode === 'dop-pair' && findings.confirmed.dop === 0)) continue;
    const progress = (CHIME_SHARE * (index + 1)) / (trials.length + 2);
    const answer = yield chimeQuestion(
      output,
      { sound: 'chime', mode, multiple, family: 44_100 },
      progress,
      best !== undefined,
    );
    if (answer === 'enough') return findings;
    if (answer === 'clear') {
      findings.confirmed[mode] = multiple;
      best ??= mode;
    } else failed.add(mode);
  }
  const mode = best;
  if (mode && dsdChannelCounts(output, mode).some((count) => dsdWire(output, mode, 64 * 48_000, count))) {
    findings.dsd48k =
      (yield chimeQuestion(output, { sound: 'chime', mode, multiple: 64, family: 48_000 }, CHIME_SHARE, false)) ===
      'clear';
  }
  return findings;
}

function* isSwapped(trial: Trial): Asking<boolean> {
  const choices = [
    { id: 'left', label: 'The left' },
    { id: 'right', label: 'The right' },
    { id: 'unsure', label: 'I cannot tell' },
    AGAIN,
  ];
  const text = `The chime is playing on one side only, sent as ${MODE_NAMES[trial.mode]}.`;
  return (
    (yield { trial, step: { kind: 'sides', title: 'Which side is it on?', text, choices, progress: 0.8 } }) === 'right'
  );
}

/** The beeps start one device buffer into the stream, so those that are not heard fell while the DAC was locking. */
function* findLockSeconds(trial: Trial, bufferSeconds: number): Asking<number> {
  const counts = Array.from({ length: BEEP_COUNT + 1 }, (_, missed) => BEEP_COUNT - missed);
  const choices = [
    ...counts.map((count) => ({ id: String(count), label: count === 0 ? 'None' : String(count) })),
    AGAIN,
  ];
  const text = `There are ${BEEP_COUNT}. A DAC stays silent while it locks, so you may hear fewer. Onebit will wait that long before the music.`;
  const heard = Number(
    yield { trial, step: { kind: 'lock', title: 'How many beeps do you hear?', text, choices, progress: 0.9 } },
  );
  return (
    bufferSeconds +
    (heard === 0 ? LONGEST_LOCK_SECONDS : LOCK_MARGIN_SECONDS + (BEEP_COUNT - heard) * BEEP_SPACING_SECONDS)
  );
}

function done(title: string, text: string): SetupStep {
  return { kind: 'done', title, text, choices: [], progress: 1 };
}

/** The guided setup of one output, as questions to which the caller gives the id of a choice. It makes no sound itself. */
export function* guide(output: Output): Asking<Outcome> {
  const { name, ownVolume } = output;
  if (!canCarryDsd(output)) {
    const link =
      output.link === 'shared'
        ? 'is shared with the system, whose mixer would turn DSD into noise'
        : 'is wireless, and cannot carry DSD';
    return { step: done(`${name} needs no setup`, `It ${link}. Onebit converts DSD to PCM for it.`) };
  }
  const triesDsd = DSD_TRANSPORTS.some((mode) => output.possible[mode].length > 0);
  if (!(yield* mayStart(output, triesDsd)) && ownVolume) {
    const text = `${describeVolume(name, ownVolume)}, and DSD can be tried only at ${describeUnity(ownVolume)}. Nothing has been changed.`;
    return { step: done(`${name} was not set up`, text), isAbandoned: true };
  }

  const findings = yield* findModes(output);
  const transports = DSD_TRANSPORTS.filter((mode) => findings.confirmed[mode] > 0);
  const ofVolume = hasSettableVolume(output) && { volumeKeepsDsd: yield* findModesThatKeepDsd(output, transports) };
  const modes: DsdMode[] = transports.length > 0 ? transports : ['pcm'];
  const trialIn = (mode: DsdMode, sound: Trial['sound']): Trial => ({
    sound,
    mode,
    multiple: mode === 'pcm' ? 0 : output.possible[mode][0],
    family: 44_100,
  });
  const swappedModes: DsdMode[] = [];
  for (const mode of modes) if (yield* isSwapped(trialIn(mode, 'left-chime'))) swappedModes.push(mode);
  const lockSeconds = yield* findLockSeconds(
    trialIn(modes[0], 'beeps'),
    output.backend === 'upnp' ? 0 : output.profile.bufferMs / 1000,
  );

  const abilities = transports
    .map((mode) => `up to DSD${findings.confirmed[mode]} as ${MODE_NAMES[mode]}`)
    .join(', and ');
  const step = abilities
    ? done(`${name} plays DSD`, `It takes ${abilities}. Anything else is converted to the best PCM that it takes.`)
    : done(
        `${name} will get PCM`,
        'It did not play DSD, so Onebit converts DSD to the best PCM that it takes. Everything still plays.',
      );
  return { step, changes: { ...findings, ...ofVolume, swappedModes, lockSeconds } };
}
