import type { Speaker } from '../../../core/audio.ts';
import type { FilterCurve } from '../../../core/dsp/convolution/filter.ts';
import type { EqBand } from '../../../core/dsp/effects.ts';
import type { Output } from '../../../core/playback/types.ts';
import { api } from '../../connection/api.ts';
import { useQuery } from '../../connection/use-query.ts';
import { curveFrequencies, SWEEP, type CurveLine } from '../eq-curve.tsx';

/** A filter whose middle lies further than this from 0 dB is moved there, or it would be off the plot. */
const FARTHEST_DB = 9;

const sum = (curves: number[][]): number[] => SWEEP.map((_, step) => curves.reduce((db, curve) => db + curve[step], 0));

function filterLine(filters: FilterCurve[][], speaker: Speaker): number[] {
  const own = filters.flatMap((curves) => curves.filter((curve) => (curve.speaker ?? speaker) === speaker));
  return sum(own.map(({ db }) => db));
}

interface Curves {
  response: { frequencies: number[]; db: number[] } | undefined;
  /** The filters that are on, and all that each channel in view gets. */
  lines: CurveLine[];
}

/** `bands` are those being edited: one speaker's own, or with no `speaker` those that all share. */
export function useCurves({ id, profile }: Output, speaker: Speaker | undefined, bands: EqBand[]): Curves {
  const { eqEnabled, eqBands, eqChannels, eqFilter, convolution, convolutionEnabled } = profile;
  const shown: Speaker[] = speaker ? [speaker] : ['FL', 'FR'];
  const others = shown.map((each) => (speaker ? eqBands : (eqChannels[each]?.bands ?? [])));
  const { data } = useQuery(
    ['equaliser', bands, others],
    async () => {
      const frequencies = curveFrequencies(bands);
      const sweepOf = async (list: EqBand[]): Promise<number[]> =>
        (await api.equaliser.response({ bands: list, frequencies: SWEEP })).db;
      const [{ db }, rest] = await Promise.all([
        api.equaliser.response({ bands, frequencies }),
        Promise.all(others.map((list) => (list.length > 0 ? sweepOf(list) : Promise.resolve(sum([]))))),
      ]);
      return { frequencies, db, own: SWEEP.map((hz) => db[frequencies.indexOf(hz)]), rest };
    },
    { revision: 0, keepPrevious: true },
  );
  const { data: stored } = useQuery(
    ['filter curves', id, eqFilter?.id, convolution?.id],
    () => api.sound.filterCurves({ id }),
    { revision: 0 },
  );

  const filters = [eqEnabled ? stored?.eqFilter : [], convolutionEnabled ? stored?.convolution : []].filter(
    (curves) => !!curves?.length,
  ) as FilterCurve[][];
  const raw = shown.map((each) => filterLine(filters, each));
  const middle = raw[0].toSorted((a, b) => a - b)[SWEEP.length >> 1];
  const filtered = raw.map((line) => line.map((db) => (Math.abs(middle) > FARTHEST_DB ? db - middle : db)));
  const lines: CurveLine[] = filters.length > 0 ? filtered.map((db) => ({ kind: 'filter', db })) : [];
  const parts = [filters.length > 0, bands.length > 0].filter(Boolean).length;
  if (data?.rest.length === shown.length && eqEnabled && (parts > 1 || others.flat().length > 0))
    lines.push(
      ...filtered.map((db, index): CurveLine => ({ kind: 'together', db: sum([db, data.own, data.rest[index]]) })),
    );
  return { response: data, lines };
}
