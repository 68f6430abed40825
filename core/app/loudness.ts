import type { TrackInfo } from '../formats/types.ts';
import type { Analyser } from '../library/analysis/analyser.ts';
import type { Analysis } from '../library/analysis/types.ts';
import type { Measurements } from '../playback/effects-for.ts';
import type { Player } from '../playback/player.ts';

const MOST_KNOWN = 16;

const keyOf = ({ ref }: TrackInfo): string => JSON.stringify([ref.path, ref.track, ref.area]);

/** ReplayGain for an untagged track comes from its analysis, which must be in memory before the track starts. */
export class Loudness {
  readonly #analyser: Analyser;
  readonly #known = new Map<string, ReturnType<Measurements>>();
  #preparedKey: number | undefined;

  constructor(analyser: Analyser) {
    this.#analyser = analyser;
  }

  readonly known: Measurements = (info) => this.#known.get(keyOf(info));

  async recall(info: TrackInfo): Promise<void> {
    if (!info.tags.replayGain) this.#keep(info, await this.#analyser.stored(info));
  }

  /** Has the next track measured. */
  prepare({ queue, entries }: Player): void {
    const next = queue.current === null ? undefined : entries.get(queue.neighbour(queue.current, 1));
    if (!next || next.key === this.#preparedKey || next.info.tags.replayGain) return;
    this.#preparedKey = next.key;
    // A file that cannot be read is reported when it is played.
    this.#analyser.analyse(next.info).then(
      (analysis) => this.#keep(next.info, analysis),
      () => {},
    );
  }

  #keep(info: TrackInfo, analysis: Analysis | undefined): void {
    this.#known.delete(keyOf(info));
    if (analysis) this.#known.set(keyOf(info), { loudnessLufs: analysis.loudnessLufs, peak: analysis.peak });
    if (this.#known.size > MOST_KNOWN) this.#known.delete(this.#known.keys().next().value as string);
  }
}
