import type { DsdTransport, Profile } from '../../core/output/profile.ts';
import type { Output } from '../../core/playback/types.ts';
import { api } from '../connection/api.ts';
import { confirm } from '../controls/ask.tsx';
import { chooseUpload, download } from '../controls/files.ts';
import { inform } from '../state/notices.ts';
import { TRANSPORT_NAMES } from './describe.ts';

type Changes = Parameters<typeof api.outputs.updateProfile>[0]['changes'];

/** The highest confirmations seen in this window, which may be turned on again with no warning. */
const onceConfirmed = new Map<string, number>();

export function lastConfirmed({ id }: Output, transport: DsdTransport): number {
  return onceConfirmed.get(`${transport} ${id}`) ?? 0;
}

export async function updateProfile({ id }: Output, changes: Partial<Profile>): Promise<void> {
  await api.outputs.updateProfile({ id, changes: changes as Changes });
}

/** Warns before it allows a mode or a rate that has not been confirmed. */
export async function allowDsd(output: Output, changes: Partial<Profile['confirmed']>): Promise<void> {
  const { confirmed } = output.profile;
  for (const [transport, multiple] of Object.entries(changes) as [DsdTransport, number][]) {
    const known = Math.max(confirmed[transport], lastConfirmed(output, transport));
    onceConfirmed.set(`${transport} ${output.id}`, known);
    if (multiple <= known || output.backend === 'virtual') continue;
    const name = TRANSPORT_NAMES[transport];
    const agreed = await confirm({
      title: `Send ${name} to ${output.name}?`,
      text: `It is not confirmed to understand ${name} up to DSD${multiple}. A DAC that does not will play hiss in place of music. Turn your amplifier down first, or let the guided setup find out safely.`,
      action: 'Turn it on',
    });
    if (!agreed) return;
  }
  await updateProfile(output, { confirmed: { ...confirmed, ...changes } });
}

export async function exportProfile({ id, name }: Output): Promise<void> {
  download(`${name}.onebit-profile.json`, await api.outputs.exportProfile({ id }));
}

export async function importProfile({ id, name }: Output): Promise<void> {
  const upload = await chooseUpload('.json,application/json');
  if (!upload) return;
  const text = `It replaces the settings of ${name}, its volume and its DSD modes too. Use only a profile that was made for this model of DAC.`;
  if (!(await confirm({ title: `Import ${upload.fileName}?`, text, action: 'Import' }))) return;
  await api.outputs.importProfile({ id, ...upload });
  inform(`Imported the profile for ${name}.`);
}

export async function forgetProfile({ id, name }: Output): Promise<void> {
  const text = 'Its DSD modes, equaliser and volume go back to the defaults, which means full volume.';
  if (await confirm({ title: `Forget the profile of ${name}?`, text, action: 'Forget' }))
    await api.outputs.forgetProfile({ id });
}
