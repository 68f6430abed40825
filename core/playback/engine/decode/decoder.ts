import type { Effects } from '../../../dsp/effects.ts';
import { release } from '../../../memory.ts';
import { RingWriter, type Item, type WriterOptions } from './ring-writer.ts';
import type { OpenSource } from './open-track.ts';
import type { DecodeCommand, DecodeEvent } from '../protocol.ts';
import { ReadAhead } from './read-ahead.ts';
import type { Ring } from '../ring.ts';
import { TrackReader } from './track-reader.ts';

/** The decode thread's work: one loop reads the files ahead, and another keeps the ring filled from what it has read. */
export class Decoder {
  readonly #ring: Ring;
  readonly #readAhead = new ReadAhead();
  readonly #reader: TrackReader;
  readonly #writer: RingWriter;
  /** Effects that have changed since their job was handed over. */
  readonly #changedEffects = new Map<number, Effects>();

  constructor(ring: Ring, openSource: OpenSource, emit: (event: DecodeEvent) => void, options?: WriterOptions) {
    this.#ring = ring;
    this.#reader = new TrackReader(this.#readAhead, openSource, emit);
    this.#writer = new RingWriter(ring, emit, options);
  }

  /** It ends only through a bug. */
  run(): Promise<never> {
    return Promise.race([this.#reader.run(), this.#fillRing()]);
  }

  obey(command: DecodeCommand): void {
    if (command.type === 'enqueue') this.#reader.enqueue(command.job);
    else if (command.type === 'effects') {
      this.#changedEffects.set(command.token, command.effects);
      this.#reader.setEffects(command.token, command.effects);
      this.#writer.setEffects(command.token, command.effects);
    } else {
      this.#reader.drop(command.tokens, command.lastKept);
      this.#readAhead.drop(command.tokens);
      this.#writer.drop(command.tokens);
      this.#ring.nudge();
    }
  }

  async #fillRing(): Promise<never> {
    for (;;) {
      const behind = this.#writer.catchUp();
      const rest = this.#writer.restMilliseconds();
      if (this.#readAhead.empty && !behind) await this.#readAhead.changed();
      else if (rest > 0) await this.#ring.rest(rest, () => this.#writer.restMilliseconds() > 0);
      else this.#accept(this.#readAhead.shift() as Item);
    }
  }

  #accept(item: Item): void {
    if (item.type === 'begin') {
      item.job.effects = this.#changedEffects.get(item.token) ?? item.job.effects;
      for (const token of this.#changedEffects.keys()) if (token < item.token) this.#changedEffects.delete(token);
    }
    this.#writer.accept(item);
    // A block that is part of a larger buffer may share it with the next.
    if (item.type === 'audio' && item.samples.buffer.byteLength === item.samples.byteLength) release(item.samples);
  }
}
