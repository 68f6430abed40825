/** What an analysis measured, in a listener's words. */
import type { ReactNode } from 'react';
import { Figure } from '../controls/feedback.tsx';
import { decibels } from '../words.ts';

const LOUDNESS = {
  term: 'EBU R128 integrated loudness',
  text: 'How loud it sounds on average. Nearer to 0 LUFS is louder: an orchestra is often near −23, and loud pop near −8.',
};
const PEAK = { term: 'Peak level', text: 'The loudest moment. At 0 dB the format has no room left.' };
const MODULATION = {
  term: 'Peak modulation',
  text: 'How much of DSD’s range the loudest moment uses. A disc is made to peak at about 50%. Far above that, some DACs distort.',
};

const DYNAMIC_RANGE = {
  term: 'The DR meter',
  text: 'How far the peaks stand above the loud passages. From DR14 up the music keeps its natural swing; at DR7 and below it has been squeezed.',
};

interface Measured {
  dynamicRange: number | null;
  loudnessLufs: number | null;
  peak: number;
}

export function SoundFigures({ measured, dsd }: { measured: Measured; dsd: boolean }): ReactNode {
  const { loudnessLufs, dynamicRange, peak } = measured;
  return (
    <dl className="figures">
      <Figure label="Loudness" help={LOUDNESS}>
        {loudnessLufs === null ? 'Silent' : decibels(loudnessLufs, 'LUFS')}
      </Figure>
      {dynamicRange !== null && (
        <Figure label="Dynamic range" help={DYNAMIC_RANGE}>
          DR{Math.round(dynamicRange)}
        </Figure>
      )}
      {peak > 0 && (
        <Figure label="Loudest moment" help={PEAK}>
          {decibels(20 * Math.log10(peak))}
        </Figure>
      )}
      {dsd && (
        <Figure label="DSD range used" help={MODULATION}>
          {(100 * peak).toFixed(1)}%
        </Figure>
      )}
    </dl>
  );
}
