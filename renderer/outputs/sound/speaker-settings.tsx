import type { ReactNode } from 'react';
import type { Speaker } from '../../../core/audio.ts';
import { NUMBERED_SPEAKERS, SPEAKER_NAMES } from '../../../core/dsp/speaker-names.ts';
import { PLAIN_SPEAKER, SOUND_LIMITS, withSpeaker, type SpeakerSettings } from '../../../core/output/sound-profile.ts';
import type { Output } from '../../../core/playback/types.ts';
import { useDraft } from '../../connection/use-draft.ts';
import { NumberInput, Select, SelectSetting, Setting, Slider, type Options } from '../../controls/fields.tsx';
import { Section } from '../../shell/page.tsx';
import { updateSound } from './actions.ts';

const CROSSFEEDS: Options<Output['profile']['crossfeed']> = [
  ['off', 'Off'],
  ['meier', 'Light (Jan Meier)'],
  ['cmoy', 'Medium (Chu Moy)'],
  ['default', 'Strong (Bauer)'],
];

const POLARITIES: Options<boolean> = [
  [false, 'Normal'],
  [true, 'Inverted'],
];

const NUMBERS = [
  { key: 'gainDb', name: 'Level (dB)', min: SOUND_LIMITS.lowestLevelDb, max: SOUND_LIMITS.highestLevelDb },
  { key: 'delayMs', name: 'Delay (ms)', min: 0, max: SOUND_LIMITS.delayMs },
] as const;

export function speakerLabel(speaker: Speaker): string {
  return SPEAKER_NAMES[speaker].replace(/^./, (letter) => letter.toUpperCase());
}

/** Those that the output has, and any others that have a setting. */
export function speakersToShow({ channels }: Output, settings: object): Speaker[] {
  const width = Math.max(2, ...channels);
  const own = NUMBERED_SPEAKERS.filter((speaker, index) =>
    width === 4 ? !['C', 'LFE', 'SL', 'SR'].includes(speaker) : index < width,
  );
  return [...new Set([...own, ...(Object.keys(settings) as Speaker[])])];
}

function SpeakerTable({ output }: { output: Output }): ReactNode {
  const [speakers, setSpeakers] = useDraft(output.profile.speakers, (next) => updateSound(output, { speakers: next }));
  const change = (speaker: Speaker, changes: Partial<SpeakerSettings>): void =>
    setSpeakers(withSpeaker(speakers, speaker, changes));
  return (
    <table className="eq-bands speaker-table">
      <thead>
        <tr>
          {['Channel', ...NUMBERS.map(({ name }) => name), 'Polarity'].map((name) => (
            <th key={name} scope="col">
              {name}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {speakersToShow(output, speakers).map((speaker) => {
          const settings = speakers[speaker] ?? PLAIN_SPEAKER;
          return (
            <tr key={speaker}>
              <th scope="row">{speakerLabel(speaker)}</th>
              {NUMBERS.map(({ key, name, min, max }) => (
                <td key={key}>
                  <NumberInput
                    label={`${name} of the ${SPEAKER_NAMES[speaker]} channel`}
                    value={settings[key]}
                    min={min}
                    max={max}
                    step={0.1}
                    onLeaveOnly
                    onChange={(value) => value !== undefined && change(speaker, { [key]: value })}
                  />
                </td>
              ))}
              <td>
                <Select
                  label={`Polarity of the ${SPEAKER_NAMES[speaker]} channel`}
                  value={settings.inverted}
                  options={POLARITIES}
                  onChange={(inverted) => change(speaker, { inverted })}
                />
              </td>
            </tr>
          );
        })}
      </tbody>
    </table>
  );
}

export function SpeakersAndHeadphones({ output }: { output: Output }): ReactNode {
  const [balance, setBalance] = useDraft(output.profile.balance, (next) => updateSound(output, { balance: next }));
  return (
    <Section title="Speakers and headphones">
      <div className="panel speakers">
        <SelectSetting
          label="Crossfeed"
          hint="For headphones. Each ear also hears a little of the other side, as it would from speakers."
          value={output.profile.crossfeed}
          options={CROSSFEEDS}
          onChange={(crossfeed) => updateSound(output, { crossfeed })}
        />
        <Setting title="Balance" hint="Turns one side down. Neither is ever turned up.">
          <Slider
            label="Balance"
            min={-1}
            max={1}
            step={0.02}
            value={balance}
            text={balance === 0 ? 'Centre' : `${balance < 0 ? 'L' : 'R'} ${Math.round(100 * Math.abs(balance))}%`}
            onChange={setBalance}
          />
        </Setting>
        <Setting
          title="Each channel"
          hint="Delay a nearer speaker by 2.9 ms for each metre. Invert the polarity of one that is wired the wrong way round."
        />
        <SpeakerTable output={output} />
      </div>
    </Section>
  );
}
