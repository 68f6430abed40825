/** The sound settings, as the signal path words them. */
import { framesPerSecond, speakersOf, type AudioFormat } from '../../audio.ts';
import type { ChannelAlignment } from '../../dsp/alignment.ts';
import { filterHeadroomDb } from '../../dsp/convolution/filter.ts';
import type { Effects, FilterRef, UpsamplingFilter } from '../../dsp/effects.ts';
import { SPEAKER_NAMES } from '../../dsp/speaker-names.ts';
import { CROSSFEED_SETTINGS } from '../../dsp/tone/crossfeed.ts';
import { settingsOf } from '../../dsp/channel-map.ts';

export type Words = [title: string, detail: string];

export const FILTER_WORDS: Record<UpsamplingFilter, string> = {
  linear: 'The filter is linear phase.',
  minimum: 'The filter is minimum phase: it rings only after a sound.',
  slow: 'The filter is short and slow: it hardly rings, and dulls the very top.',
  long: 'The filter is long and linear phase: it keeps 99% of the band.',
};

const decibels = (db: number): string => (db === -Infinity ? 'off' : `${db.toFixed(1)} dB`);

function filterWords(filter: FilterRef, format: AudioFormat): Words {
  const headroomDb = filterHeadroomDb(filter);
  const rate = filter.rates.includes(framesPerSecond(format)) ? '' : ', resampled with its gain kept';
  const headroom = headroomDb < 0 ? `It gets ${decibels(-headroomDb)} of headroom.` : 'It needs no headroom.';
  return ['Convolution', `${filter.name}: ${filter.taps.toLocaleString('en')} taps${rate}. ${headroom}`];
}

function gainWords({ gainDb, bands, headroomDb = 0 }: Effects, mostOwnBands: number): Words | false {
  const count = bands.length + mostOwnBands;
  const title = [gainDb !== 0 && `Gain ${decibels(gainDb)}`, count > 0 && `${count}-band EQ`]
    .filter(Boolean)
    .join(', ');
  const headroom = headroomDb < 0 ? `${decibels(-headroomDb)} of headroom` : 'any headroom';
  const apart = mostOwnBands > 0 ? ' Some bands are for one channel alone.' : '';
  return title !== '' && [title, `The gain is the sum of volume, ReplayGain and ${headroom}.${apart}`];
}

/** One entry for each thing that is asked of an `effects` step. */
export function effectsWords(effects: Effects, format: AudioFormat, comparing: boolean): Words[] {
  if (effects.muted) return [['Muted', 'The music goes on, and silence is sent.']];
  const speakers = speakersOf(format);
  const own = settingsOf(effects.channels ?? {}, speakers);
  const levels = own.flatMap((channel, index) =>
    channel?.gainDb ? [`${SPEAKER_NAMES[speakers[index]]} ${decibels(channel.gainDb)}`] : [],
  );
  const crossfeed = effects.crossfeed && format.channels > 1 && CROSSFEED_SETTINGS[effects.crossfeed];
  const entries: (Words | false | undefined)[] = [
    comparing &&
      effects.gainDb !== 0 && [
        'Compare',
        'The equaliser, filter and crossfeed are bypassed, at the loudness that they have.',
      ],
    ...(effects.filters ?? []).map((filter) => filterWords(filter, format)),
    crossfeed && ['Crossfeed', `${crossfeed.name}'s setting: ${crossfeed.feedDb} dB below ${crossfeed.cutHz} Hz.`],
    levels.length > 0 && ['Channel levels', `The levels and the balance give: ${levels.join(', ')}.`],
    gainWords(effects, Math.max(...own.map((channel) => channel?.bands.length ?? 0))),
  ];
  const words = entries.filter((entry) => !!entry);
  const how =
    format.kind === 'dsd'
      ? 'It is applied to the DSD itself, which is then modulated again.'
      : 'It is applied in double precision.';
  return words.map(([title, detail], index) => [title, index === words.length - 1 ? `${detail} ${how}` : detail]);
}

export function limitWords(gainDb: number): Words {
  return gainDb > 0
    ? [`DSD gain +${decibels(gainDb)}`, 'Around a peak that would clip, just enough of it is taken back.']
    : ['Peak guard', 'Where a peak between samples would clip, the level is lowered just enough.'];
}

export function alignmentWords(alignments: ChannelAlignment[], format: AudioFormat): Words {
  const speakers = speakersOf(format);
  const changes = alignments.flatMap(({ delayFrames, inverted }, channel) => {
    const delay = delayFrames > 0 && `delayed by ${((1000 * delayFrames) / framesPerSecond(format)).toFixed(2)} ms`;
    const what = [delay, inverted && 'inverted'].filter(Boolean).join(' and ');
    return what ? [`The ${SPEAKER_NAMES[speakers[channel]]} channel is ${what}.`] : [];
  });
  const delays = alignments.some(({ delayFrames }) => delayFrames > 0);
  const inverts = alignments.some(({ inverted }) => inverted);
  const title = delays ? `Delay${inverts ? ' and polarity' : ''}` : 'Polarity';
  return [title, `${changes.join(' ')} The bits are only moved or flipped.`];
}
