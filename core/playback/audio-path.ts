import type { Effects } from '../dsp/effects.ts';
import type { DecodeEvent, Job, OutputEvent, Position } from './engine/protocol.ts';

export type PathEvent =
  | DecodeEvent
  | OutputEvent
  | { type: 'decoder-died'; message: string }
  /** The listener has used the device's own controls. */
  | { type: 'paused-at-device' }
  | { type: 'resumed-at-device' };

/** What the transport hands its tracks to: the engine, which feeds a Sink, or a renderer that fetches whole tracks. */
export interface AudioPath {
  on(name: 'event', listener: (event: PathEvent) => void): unknown;
  /** Jobs play in the order in which they are handed over, with no gap. */
  enqueue(job: Job): void;
  /** `lastKept` is the job that is still to be heard before them. If it was to crossfade into them, it gets its end back. */
  drop(tokens: number[], lastKept?: number): void;
  /** Nothing louder than these effects ask is sent from now on. */
  setEffects(token: number, effects: Effects): void;
  setFades(fades: boolean): void;
  run(): void;
  /** Gives the place of the first frame that was not sent, if any has been. */
  pause(): Promise<Position | undefined>;
  /** Leads out and lets go of the device. Every job must have been dropped. */
  release(): Promise<void>;
  close(): Promise<void>;
}
