import { FileUp, FolderOpen, Plus } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Speaker } from '../../core/audio.ts';
import type { EqBand } from '../../core/dsp/effects.ts';
import { PLAIN_CHANNEL_EQ, SOUND_LIMITS, type ChannelEq, type SoundSettings } from '../../core/output/sound-profile.ts';
import type { Output } from '../../core/playback/types.ts';
import { api } from '../connection/api.ts';
import { useDraft } from '../connection/use-draft.ts';
import { useQuery } from '../connection/use-query.ts';
import { Button } from '../controls/button.tsx';
import { Select, SwitchSetting } from '../controls/fields.tsx';
import { chooseUpload } from '../controls/files.ts';
import { pickPath } from '../controls/path-picker.tsx';
import { offerUndo, warnOf } from '../state/notices.ts';
import { isLocal } from '../state/server.ts';
import { decibels, fileName } from '../words.ts';
import { EqCurve } from './eq-curve.tsx';
import { tellWithUndo, updateSound } from './sound/actions.ts';
import { BandTable } from './sound/band-table.tsx';
import { Presets } from './sound/presets.tsx';
import { RoomFilter } from './sound/room-filter.tsx';
import { speakerLabel, speakersToShow } from './sound/speaker-settings.tsx';
import { useCurves } from './sound/use-curves.ts';
import './equaliser.css';

const EQ_FIELDS: (keyof SoundSettings)[] = ['eqEnabled', 'eqBands', 'eqChannels', 'eqFilter'];
const NO_EQ = { eqBands: [], eqChannels: {}, eqFilter: null };

async function load(output: Output, file: { path: string; base64?: string }): Promise<void> {
  const { warnings } = await api.sound.loadEq({ id: output.id, ...file });
  tellWithUndo(output, `Imported ${fileName(file.path)}.`, EQ_FIELDS);
  warnOf(warnings);
}

/** A phone may not store files on the computer, so it imports only bands. */
async function importText(output: Output): Promise<void> {
  const upload = await chooseUpload('.txt,text/plain');
  if (!upload) return;
  if (isLocal()) return load(output, { path: upload.fileName, base64: upload.base64 });
  const { bands, warnings } = await api.equaliser.parse(upload);
  await updateSound(output, { eqBands: bands });
  offerUndo(`Imported ${upload.fileName}.`, () => updateSound(output, { eqBands: output.profile.eqBands }));
  warnOf(warnings);
}

async function importWithFiles(output: Output): Promise<void> {
  const path = await pickPath({ title: 'Open an Equalizer APO file', action: 'Import', kinds: ['text'] });
  if (path) await load(output, { path });
}

async function removeAll(output: Output): Promise<void> {
  const { eqBands, eqChannels } = output.profile;
  await updateSound(output, isLocal() ? NO_EQ : { eqBands: [], eqChannels: {} });
  if (isLocal()) tellWithUndo(output, 'Removed all the bands.', EQ_FIELDS);
  else offerUndo('Removed all the bands.', () => updateSound(output, { eqBands, eqChannels }));
}

function withBands({ eqChannels }: SoundSettings, speaker: Speaker, bands: EqBand[]): SoundSettings['eqChannels'] {
  const { [speaker]: old, ...others } = eqChannels;
  const own = { ...PLAIN_CHANNEL_EQ, ...old, bands };
  return bands.length > 0 || own.gainDb || own.delayMs || own.delaySamples ? { ...others, [speaker]: own } : others;
}

function describeImported({ gainDb, delayMs, delaySamples }: ChannelEq): string {
  const parts = [
    gainDb && `a level of ${decibels(gainDb)}`,
    delayMs && `a delay of ${delayMs} ms`,
    delaySamples && `a delay of ${delaySamples} samples`,
  ];
  return parts.some(Boolean)
    ? ` The imported file also gives this channel ${parts.filter(Boolean).join(' and ')}.`
    : '';
}

/** With no `speaker`, the bands that all channels share. */
function Bands({ output, speaker }: { output: Output; speaker: Speaker | undefined }): ReactNode {
  const { profile } = output;
  const own = speaker && (profile.eqChannels[speaker] ?? PLAIN_CHANNEL_EQ);
  const [bands, setBands] = useDraft(own?.bands ?? profile.eqBands, (next) =>
    updateSound(output, speaker ? { eqChannels: withBands(profile, speaker, next) } : { eqBands: next }),
  );
  const { response, lines } = useCurves(output, speaker, bands);
  const change = (index: number, changes: Partial<EqBand>): void =>
    setBands(bands.with(index, { ...bands[index], ...changes }));
  const remove = (index: number): void => setBands(bands.toSpliced(index, 1));
  const add = (band: Pick<EqBand, 'frequency' | 'gainDb'>): void =>
    setBands([...bands, { type: 'peak' as const, q: 1, ...band }].slice(0, SOUND_LIMITS.bands));
  const empty = profile.eqBands.length + Object.keys(profile.eqChannels).length === 0 && !profile.eqFilter;
  return (
    <>
      <EqCurve bands={bands} response={response} lines={lines} onChange={change} onAdd={add} onRemove={remove} />
      {lines.length > 0 && (
        <ul className="eq-legend note">
          <li>These bands</li>
          {lines[0].kind === 'filter' && <li className="filter">The filter</li>}
          {lines.at(-1)?.kind === 'together' && <li className="together">All together</li>}
        </ul>
      )}
      <p className="note" id="eq-help">
        Double-click to add a band. Drag one, or use the arrow keys; Page Up and Page Down set its width.
        {own && describeImported(own)}
      </p>
      {bands.length > 0 && <BandTable bands={bands} onChange={change} onRemove={remove} />}
      <div className="cluster">
        <Button
          icon={Plus}
          disabled={bands.length >= SOUND_LIMITS.bands}
          onPress={() => add({ frequency: 1000, gainDb: 0 })}
        >
          Add a band
        </Button>
        <Button icon={FileUp} onPress={() => importText(output)}>
          Import AutoEQ or APO text…
        </Button>
        {isLocal() && (
          <Button kind="quiet" icon={FolderOpen} onPress={() => importWithFiles(output)}>
            Import with its files…
          </Button>
        )}
        <Button kind="quiet" disabled={empty} onPress={() => removeAll(output)}>
          Remove all
        </Button>
      </div>
    </>
  );
}

function caption({ eqEnabled, comparing }: Output['profile'], headroomDb: number): string {
  if (!eqEnabled) return 'Off. What you set here is kept, and is not heard until you turn it on.';
  if (comparing) return 'On, but bypassed while you compare.';
  const headroom =
    headroomDb < -0.05 ? ` The level is set to ${decibels(headroomDb)}, so that the boost cannot clip.` : '';
  return `On. DSD stays DSD.${headroom}`;
}

export function Equaliser({ output }: { output: Output }): ReactNode {
  const { id, profile } = output;
  const [speaker, setSpeaker] = useState<Speaker>();
  const key = ['equaliser headroom', id, profile.eqEnabled, profile.eqBands, profile.eqChannels, profile.eqFilter?.id];
  const { data: headroom } = useQuery(key, () => api.sound.headroom({ id }), { revision: 0, keepPrevious: true });
  const channels = speakersToShow(output, profile.eqChannels).map((each) => [each, speakerLabel(each)] as const);
  return (
    <>
      <div className="panel section equaliser" data-enabled={profile.eqEnabled && !profile.comparing}>
        <SwitchSetting
          label="Equaliser"
          hint={caption(profile, headroom?.equaliserDb ?? 0)}
          value={profile.eqEnabled}
          onChange={(eqEnabled) => updateSound(output, { eqEnabled })}
        />
        <div className="stack">
          <label className="cluster note">
            Bands for
            <Select
              label="Bands for"
              value={speaker}
              options={[[undefined, 'All channels'], ...channels]}
              onChange={setSpeaker}
            />
          </label>
          <Bands key={speaker} output={output} speaker={speaker} />
        </div>
      </div>
      <RoomFilter output={output} />
      <Presets output={output} />
    </>
  );
}
