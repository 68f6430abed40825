import { Ear, Save, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { presetInUse, soundSettingsOf } from '../../../core/output/sound-presets.ts';
import type { SoundSettings } from '../../../core/output/sound-profile.ts';
import type { Output } from '../../../core/playback/types.ts';
import { api } from '../../connection/api.ts';
import { askName, confirm } from '../../controls/ask.tsx';
import { Button, IconButton } from '../../controls/button.tsx';
import { Select, Setting } from '../../controls/fields.tsx';
import { isLocal } from '../../state/server.ts';
import { tellWithUndo, updateSound } from './actions.ts';

async function save(output: Output): Promise<void> {
  const name = await askName({
    title: 'Save these sound settings',
    action: 'Save',
    initial: presetInUse(output.profile)?.name,
  });
  if (!name) return;
  await api.sound.savePreset({ id: output.id, name });
  tellWithUndo(output, `Saved the preset “${name}”.`, ['presets']);
}

async function switchTo(output: Output, name: string): Promise<void> {
  await api.sound.usePreset({ id: output.id, name });
  if (presetInUse(output.profile)) return;
  const fields = Object.keys(soundSettingsOf(output.profile)) as (keyof SoundSettings)[];
  tellWithUndo(output, `“${name}” replaced settings that were not saved.`, fields);
}

async function remove(output: Output, name: string): Promise<void> {
  const question = { title: `Delete “${name}”?`, text: 'The sound stays as it is now.', action: 'Delete' };
  if (!isLocal() && !(await confirm(question))) return;
  await api.sound.deletePreset({ id: output.id, name });
  tellWithUndo(output, `Deleted the preset “${name}”.`, ['presets']);
}

function compareHint(comparing: boolean, hasTone: boolean): string {
  if (!hasTone) return 'Turn on the equaliser, a filter or crossfeed to have something to compare.';
  return comparing
    ? 'You hear the music without the equaliser, filter and crossfeed, at the same loudness.'
    : 'Hear the music without the equaliser, filter and crossfeed, at the same loudness.';
}

export function Presets({ output }: { output: Output }): ReactNode {
  const { presets, comparing, eqEnabled, convolutionEnabled, convolution, crossfeed } = output.profile;
  const name = presetInUse(output.profile)?.name;
  const hasTone = eqEnabled || (convolutionEnabled && convolution !== null) || crossfeed !== 'off';
  const names = presets.map((preset) => [preset.name, preset.name] as const);
  return (
    <div className="panel section">
      <Setting title="Preset" hint="Holds the equaliser, the filter, crossfeed and the speakers’ settings.">
        {presets.length > 0 && (
          <Select
            label="Preset"
            value={name}
            options={name === undefined ? [[undefined, 'Not saved'], ...names] : names}
            onChange={(chosen) => chosen !== undefined && switchTo(output, chosen)}
          />
        )}
        <Button icon={Save} onPress={() => save(output)}>
          Save…
        </Button>
        {name !== undefined && (
          <IconButton icon={Trash2} label={`Delete the preset ${name}`} onPress={() => remove(output, name)} />
        )}
      </Setting>
      <Setting title="Compare" hint={compareHint(comparing, hasTone)}>
        <Button
          icon={Ear}
          aria-pressed={comparing}
          disabled={!hasTone && !comparing}
          onPress={() => updateSound(output, { comparing: !comparing })}
        >
          Hear it without
        </Button>
      </Setting>
    </div>
  );
}
