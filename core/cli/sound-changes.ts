import type { Speaker } from '../audio.ts';
import { OnebitError } from '../errors.ts';
import { deletingPreset, savingPreset, usingPreset } from '../output/sound-presets.ts';
import { withSpeaker, type SoundProfile } from '../output/sound-profile.ts';
import { dataFolder } from '../paths.ts';
import type { SoundFile } from '../playback/sound/import-sound.ts';
import { printError } from './print.ts';
import type { SoundOptions } from './sound-options.ts';

type Changes = Partial<SoundProfile>;

async function imported(file: SoundFile): Promise<Changes> {
  const { importSound } = await import('../playback/sound/import-sound.ts');
  const { changes, warnings } = await importSound(file, dataFolder());
  for (const warning of warnings) printError(warning);
  return changes;
}

async function eqChanges({ eq }: SoundOptions): Promise<Changes> {
  if (eq === undefined) return {};
  return eq === 'off' ? { eqEnabled: false } : imported({ kind: 'eq', path: eq });
}

async function filterChanges(
  { convolve, convolveRate }: SoundOptions,
  { convolution }: SoundProfile,
): Promise<Changes> {
  if (convolve === undefined) return {};
  if (convolve === 'on' && !convolution)
    throw new OnebitError('invalid', 'This output has no filter to turn on: give its file');
  if (convolve === 'on' || convolve === 'off') return { convolutionEnabled: convolve === 'on' };
  return imported({ kind: 'filter', path: convolve, rate: convolveRate });
}

function speakerChanges({ level = [], delay = [], invert }: SoundOptions, profile: SoundProfile): Changes {
  let { speakers } = profile;
  for (const [speaker, gainDb] of level) speakers = withSpeaker(speakers, speaker, { gainDb });
  for (const [speaker, delayMs] of delay) speakers = withSpeaker(speakers, speaker, { delayMs });
  for (const speaker of invert ? [...(Object.keys(speakers) as Speaker[]), ...invert] : [])
    speakers = withSpeaker(speakers, speaker, { inverted: invert?.includes(speaker) });
  return speakers === profile.speakers ? {} : { speakers };
}

function plainChanges(options: SoundOptions): Changes {
  const named: Changes = {
    crossfeed: options.crossfeed,
    balance: options.balance,
    muted: options.mute && options.mute === 'on',
    comparing: options.compare && options.compare === 'on',
    upsample: options.upsample,
    upsamplingFilter: options.filter,
    dsdGainDb: options.dsdGain,
    crossfadeCurve: options.crossfadeCurve,
  };
  return Object.fromEntries(Object.entries(named).filter(([, value]) => value !== undefined));
}

/** What the options that shape the sound change in a profile. A preset is taken on first, and saved last. */
export async function soundChanges(options: SoundOptions, profile: SoundProfile): Promise<Changes> {
  const changes = options.preset === undefined ? {} : usingPreset(profile, options.preset);
  const soFar = (): SoundProfile => ({ ...profile, ...changes });
  Object.assign(changes, await eqChanges(options), await filterChanges(options, soFar()));
  Object.assign(changes, speakerChanges(options, soFar()), plainChanges(options));
  if (options.deletePreset !== undefined) Object.assign(changes, deletingPreset(soFar(), options.deletePreset));
  if (options.savePreset !== undefined) Object.assign(changes, savingPreset(soFar(), options.savePreset));
  return changes;
}
