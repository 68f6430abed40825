import type { Filter } from '../dsp/convolution/filter.ts';
import type { CrossfeedKind, EqBand, UpsamplingFilter } from '../dsp/effects.ts';
import type { EqFile } from '../formats/eq-file.ts';
import type { TagChanges } from '../formats/tags/apply-changes.ts';
import type { TrackRef } from '../formats/types.ts';

export type ConvertContainer = 'wav' | 'flac' | 'dsf' | 'dff';

/** With none of these set, the audio stays bit for bit wherever the container can hold it. */
export interface ConvertOptions {
  rate?: number;
  bits?: 16 | 24 | 32;
  /** 64, 128, 256 or 512. */
  dsd?: number;
  /** Keeps DSD as DoP inside WAV or FLAC. */
  dop?: boolean;
  gainDb?: number | 'auto';
  fadeInSeconds?: number;
  fadeOutSeconds?: number;
  /** Applied with enough headroom that their highest point is at 0 dB. */
  bands?: EqBand[];
  /** The equaliser's own cut, which counts where it is deeper than that headroom. */
  preampDb?: number;
  /** What the equaliser does to single channels besides. */
  eqChannels?: EqFile['channels'];
  crossfeed?: CrossfeedKind;
  /** Convolved one after the other, each with the headroom that it needs. */
  filters?: Filter[];
  /** Wherever the rate of PCM is raised, to DSD too. */
  filter?: UpsamplingFilter;
  dither?: 'none' | 'tpdf' | 'shaped';
  /** Where the filter that removes ultrasonic noise from DSD starts, for rates above 48 kHz. */
  cornerHz?: number;
}

/** An export from the app: each track becomes a file in `folder`, named from its tags. No file is overwritten. */
export interface ExportRequest {
  /** The library's corrections win over a file's own tags. */
  tracks: (TrackRef & { corrections?: TagChanges[] })[];
  folder: string;
  container: ConvertContainer;
  options: ConvertOptions;
}

export interface ExportProgress {
  state: 'running' | 'done' | 'cancelled';
  /** From 0 to 1, over all the tracks. */
  fraction: number;
  /** Set while it waits for an earlier export to end. */
  waiting?: boolean;
  /** The title of the track in hand. */
  current?: string;
  written: string[];
  /** Clipping, overload and damaged input. */
  warnings: string[];
  failures: string[];
}
