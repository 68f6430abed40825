import { WireReceiver, type Received } from '../../../output/wire-receiver.ts';
import type { ListenBlock, Meters } from '../../types.ts';
import { FileCheck } from './file-check.ts';
import { Listener } from './listener.ts';
import type { Expectation, TapMessage } from './tap.ts';

export interface Wishes {
  meters: boolean;
  listen: boolean;
  record: boolean;
}

/** What the Virtual DAC made of one whole stream. */
export interface StreamReport {
  equalBytes: number;
  wrongBytes: number;
  lockDrops: number;
}

export type MonitorEvent =
  | { type: 'meters'; meters: Meters }
  | { type: 'listen'; block: ListenBlock }
  | { type: 'recorded'; samples: Received['samples'] }
  | { type: 'report'; report: StreamReport }
  | { type: 'settled' };

const METER_INTERVAL_MS = 90;

const NOTHING_RECEIVED: Meters = { receiving: 'nothing', rate: 0, peakDb: [], rmsDb: [], lockDrops: 0, check: null };

/** The far end of one stream: the Virtual DAC's receiver, or the level meters of a real one. */
export class Receiver {
  readonly #wire: WireReceiver;
  readonly #check: FileCheck | undefined;
  readonly #emit: (event: MonitorEvent) => void;
  #listener: Listener | undefined;
  #meteredAt = 0;

  constructor({ wire, encoding, virtual }: Extract<TapMessage, { type: 'open' }>, emit: (event: MonitorEvent) => void) {
    this.#wire = new WireReceiver(wire, encoding);
    this.#check = virtual ? new FileCheck() : undefined;
    this.#emit = emit;
  }

  async receive(bytes: Uint8Array, expectations: Expectation[], wishes: Wishes): Promise<void> {
    const received = this.#wire.receive(bytes);
    await this.#check?.compare(received, expectations);
    if (wishes.record) this.#emit({ type: 'recorded', samples: received.samples });
    if (wishes.meters || wishes.listen) this.#measure(received, wishes.listen && this.#check !== undefined);
  }

  async close(): Promise<void> {
    this.#emit({ type: 'meters', meters: { ...NOTHING_RECEIVED, ...this.#counts() } });
    const { check, lockDrops } = this.#counts();
    if (check) this.#emit({ type: 'report', report: { ...check, lockDrops } });
    await this.#check?.close();
  }

  #measure({ format, samples }: Received, listen: boolean): void {
    if (this.#listener?.format.kind !== format.kind) this.#listener = new Listener(format);
    const block = this.#listener.hear(samples, listen);
    if (block) this.#emit({ type: 'listen', block });
    if (performance.now() - this.#meteredAt < METER_INTERVAL_MS) return;
    this.#meteredAt = performance.now();
    this.#emit({
      type: 'meters',
      meters: { receiving: format.kind, rate: format.rate, ...this.#listener.takeLevels(), ...this.#counts() },
    });
  }

  #counts(): Pick<Meters, 'check' | 'lockDrops'> {
    const check = this.#check ? { equalBytes: this.#check.equalBytes, wrongBytes: this.#check.wrongBytes } : null;
    return { check, lockDrops: this.#wire.lockDrops };
  }
}
