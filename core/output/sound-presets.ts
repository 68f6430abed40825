import { OnebitError } from '../errors.ts';
import {
  plainSoundSettings,
  SOUND_LIMITS,
  type SoundPreset,
  type SoundProfile,
  type SoundSettings,
} from './sound-profile.ts';

const sameName = (a: string, b: string): boolean =>
  a.trim().normalize().toLowerCase() === b.trim().normalize().toLowerCase();

export function soundSettingsOf(profile: SoundSettings): SoundSettings {
  const keys = Object.keys(plainSoundSettings()) as (keyof SoundSettings)[];
  return Object.fromEntries(keys.map((key) => [key, profile[key]])) as unknown as SoundSettings;
}

function findPreset({ presets }: SoundProfile, name: string): SoundPreset {
  const preset = presets.find((each) => sameName(each.name, name));
  if (preset) return preset;
  const known =
    presets.length > 0 ? `There are: ${presets.map((each) => each.name).join(', ')}` : 'This output has none yet';
  throw new OnebitError('missing', `There is no preset named "${name}". ${known}`);
}

/** The changes that store the present settings under a name, in place of any preset that has it. */
export function savingPreset(profile: SoundProfile, name: string): Pick<SoundProfile, 'presets'> {
  const preset = { name: name.trim(), settings: soundSettingsOf(profile) };
  if (preset.name === '' || preset.name.length > SOUND_LIMITS.presetName || /\p{Cc}/u.test(preset.name))
    throw new OnebitError('invalid', `A preset's name must be one line of 1 to ${SOUND_LIMITS.presetName} characters`);
  const at = profile.presets.findIndex((each) => sameName(each.name, name));
  if (at >= 0) return { presets: profile.presets.with(at, preset) };
  if (profile.presets.length >= SOUND_LIMITS.presets)
    throw new OnebitError('limit', `An output can have at most ${SOUND_LIMITS.presets} presets`);
  return { presets: [...profile.presets, preset] };
}

export function usingPreset(profile: SoundProfile, name: string): Partial<SoundProfile> {
  return { ...findPreset(profile, name).settings, comparing: false };
}

export function deletingPreset(profile: SoundProfile, name: string): Pick<SoundProfile, 'presets'> {
  const preset = findPreset(profile, name);
  return { presets: profile.presets.filter((each) => each !== preset) };
}

/** Keys in one order, so that two settings can be compared as text. */
function canonical(settings: SoundSettings): string {
  return JSON.stringify(soundSettingsOf(settings), (_, value: unknown) =>
    value && typeof value === 'object' && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value,
  );
}

/** The preset that the settings now equal. */
export function presetInUse(profile: SoundProfile): SoundPreset | undefined {
  return profile.presets.find(({ settings }) => canonical(settings) === canonical(profile));
}
