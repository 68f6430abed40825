import type { SoundProfile } from '../../../core/output/sound-profile.ts';
import type { Output } from '../../../core/playback/types.ts';
import { api } from '../../connection/api.ts';
import { inform, offerUndo } from '../../state/notices.ts';
import { isLocal } from '../../state/server.ts';
import { updateProfile } from '../profile-actions.ts';

export function updateSound({ id }: Output, changes: Parameters<typeof api.sound.update>[0]['changes']): Promise<void> {
  return api.sound.update({ id, changes });
}

/** Says what was done, and offers to put back these fields as `output` has them. A phone may not, as they can name filters. */
export function tellWithUndo(output: Output, message: string, fields: (keyof SoundProfile)[]): void {
  const before = Object.fromEntries(fields.map((field) => [field, output.profile[field]]));
  if (isLocal()) offerUndo(message, () => updateProfile(output, before));
  else inform(message);
}
