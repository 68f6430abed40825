import { FolderOpen, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { FilterRef } from '../../../core/dsp/effects.ts';
import type { Output } from '../../../core/playback/types.ts';
import { api } from '../../connection/api.ts';
import { Button } from '../../controls/button.tsx';
import { SwitchSetting } from '../../controls/fields.tsx';
import { pickPath } from '../../controls/path-picker.tsx';
import { warnOf } from '../../state/notices.ts';
import { isLocal } from '../../state/server.ts';
import { kilohertz } from '../../words.ts';
import { tellWithUndo, updateSound } from './actions.ts';

async function choose(output: Output): Promise<void> {
  const path = await pickPath({
    title: 'Choose a filter',
    action: 'Use this filter',
    kinds: ['audio', 'filter', 'text'],
  });
  if (!path) return;
  const { warnings } = await api.sound.loadFilter({ id: output.id, path });
  tellWithUndo(output, 'The filter is on. Onebit keeps its own copy.', ['convolution', 'convolutionEnabled']);
  warnOf(warnings);
}

async function remove(output: Output): Promise<void> {
  await updateSound(output, { convolution: null, convolutionEnabled: false });
  tellWithUndo(output, 'Removed the filter.', ['convolution', 'convolutionEnabled']);
}

function describe(filter: FilterRef | null, enabled: boolean): string {
  if (!filter)
    return 'None. Choose the impulse response that REW, rePhase, Acourate or AutoEq made: a WAV, a Convolver .cfg or a zip.';
  const facts = `${filter.name}, ${filter.taps.toLocaleString('en')} taps, made for ${filter.rates.map(kilohertz).join(', ')}.`;
  if (!enabled) return `Off. ${facts}`;
  return `On. ${facts}${filter.peakDb > 0.05 ? ` It is lowered by ${filter.peakDb.toFixed(1)} dB, so that its boost cannot clip.` : ''}`;
}

export function RoomFilter({ output }: { output: Output }): ReactNode {
  const { convolution, convolutionEnabled } = output.profile;
  return (
    <div className="panel section room-filter">
      <SwitchSetting
        label="Room or headphone filter (convolution)"
        hint={describe(convolution, convolutionEnabled)}
        value={convolutionEnabled && convolution !== null}
        disabled={!convolution}
        onChange={(enabled) => updateSound(output, { convolutionEnabled: enabled })}
      />
      {isLocal() && (
        <div className="cluster">
          <Button icon={FolderOpen} onPress={() => choose(output)}>
            Choose a filter…
          </Button>
          {convolution && (
            <Button kind="quiet" icon={X} onPress={() => remove(output)}>
              Remove the filter
            </Button>
          )}
        </div>
      )}
    </div>
  );
}
