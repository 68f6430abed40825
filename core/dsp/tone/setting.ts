import type { Speaker } from '../../audio.ts';
import { OnebitError } from '../../errors.ts';
import { settingsOf } from '../channel-map.ts';
import type { CrossfeedKind, Effects, EqBand, FilterRef } from '../effects.ts';
import { isFlat } from './analogue.ts';

/** Effects as they fall on the channels of one signal, without what changes nothing. */
export interface Setting {
  gains: number[];
  bands: EqBand[][];
  crossfeed: CrossfeedKind | undefined;
  filters: FilterRef[];
}

export function settingOf(effects: Effects, speakers: Speaker[]): Setting {
  const own = settingsOf(effects.channels ?? {}, speakers);
  const gains = own.map((channel) => (effects.muted ? 0 : 10 ** ((effects.gainDb + (channel?.gainDb ?? 0)) / 20)));
  if (!gains.every(Number.isFinite))
    throw new OnebitError('invalid', `A gain of ${effects.gainDb} dB cannot be applied`);
  const bands = own.map((channel) =>
    [...effects.bands, ...(channel?.bands ?? [])]
      .filter((band) => !isFlat(band))
      .map(({ type, frequency, q, gainDb }) => ({ type, frequency, q, gainDb })),
  );
  const hasSides = speakers[0] === 'FL' && speakers[1] === 'FR';
  return { gains, bands, crossfeed: hasSides ? effects.crossfeed : undefined, filters: effects.filters ?? [] };
}

export function changesNothing({ gains, bands, crossfeed, filters }: Setting): boolean {
  return gains.every((gain) => gain === 1) && bands.flat().length === 0 && !crossfeed && filters.length === 0;
}

export function sameFilters(a: Setting, b: Setting): boolean {
  return a.filters.map(({ id }) => id).join() === b.filters.map(({ id }) => id).join();
}

/** Whether they differ in nothing but level. */
export function sameShape(a: Setting, b: Setting): boolean {
  return sameFilters(a, b) && a.crossfeed === b.crossfeed && JSON.stringify(a.bands) === JSON.stringify(b.bands);
}

/** Whether they differ only as two steps of a band that is being dragged do. */
export function nearlySameShape(a: Setting, b: Setting): boolean {
  const near = (one: EqBand, other: EqBand): boolean =>
    one.type === other.type &&
    Math.abs(Math.log2(one.frequency / other.frequency)) < 0.1 &&
    Math.abs(Math.log2(one.q / other.q)) < 0.4 &&
    Math.abs(one.gainDb - other.gainDb) < 1;
  const nearLists = (list: EqBand[], channel: number): boolean =>
    list.length === b.bands[channel].length && list.every((band, index) => near(band, b.bands[channel][index]));
  return sameFilters(a, b) && a.crossfeed === b.crossfeed && a.bands.every(nearLists);
}
