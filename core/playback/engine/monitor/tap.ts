import type { MessagePort } from 'node:worker_threads';
import type { ChannelMap } from '../../../dsp/channel-map.ts';
import type { TrackRef } from '../../../formats/types.ts';
import type { SampleEncoding, Wire } from '../../../output/types.ts';
import type { StreamSpec, TrackStart } from '../protocol.ts';

/** The engine's claim that some frames of the stream are a file's own. */
export interface Expectation {
  ref: TrackRef;
  map?: ChannelMap;
  sourceFrame: number;
  streamFrame: number;
  frames: number;
}

export type TapMessage =
  | { type: 'open'; wire: Wire; encoding: SampleEncoding; virtual: boolean }
  | { type: 'played'; bytes: Uint8Array; expectations: Expectation[] }
  | { type: 'close' }
  | { type: 'settle' };

/** Copies to the monitor the bytes that the sink was given, as their time comes. It cannot change them. */
export class Tap {
  #port: MessagePort | undefined;
  #everyDevice = false;
  #stream: { spec: StreamSpec; encoding: SampleEncoding; announced: boolean } | undefined;
  #unplayed: { bytes: Uint8Array; endFrame: number }[] = [];
  #expectations: Expectation[] = [];

  /** The Virtual DAC is always heard. Other devices are only if `everyDevice` is set. */
  connect(everyDevice: boolean, port: MessagePort | undefined = this.#port): void {
    if (port !== this.#port && this.#stream) this.#stream.announced = false;
    this.#everyDevice = everyDevice;
    this.#port = port;
  }

  open(spec: StreamSpec, encoding: SampleEncoding): void {
    this.#stream = { spec, encoding, announced: false };
  }

  expect({ ref, map }: TrackStart, sourceFrame: number, streamFrame: number, frames: number): void {
    if (this.#port && this.#isVirtual()) this.#expectations.push({ ref, map, sourceFrame, streamFrame, frames });
  }

  /** `endFrame` is where in the stream the bytes end. */
  sent(bytes: Uint8Array | undefined, endFrame: number, playedFrames: number): void {
    const stream = this.#stream;
    if (!stream) return;
    const { wire } = stream.spec;
    if (!this.#port || !(this.#everyDevice || this.#isVirtual())) {
      stream.announced = false;
      this.#unplayed = [];
      return;
    }
    if (!stream.announced) this.#post({ type: 'open', wire, encoding: stream.encoding, virtual: this.#isVirtual() });
    stream.announced = true;
    if (bytes) this.#unplayed.push({ bytes: bytes.slice(), endFrame });
    this.#passOn(playedFrames);
  }

  close(): void {
    if (this.#stream?.announced) {
      this.#passOn(Infinity);
      this.#post({ type: 'close' });
    }
    this.#stream = undefined;
    this.#expectations = [];
  }

  settle(): void {
    this.#post({ type: 'settle' });
  }

  #passOn(playedFrames: number): void {
    while (this.#unplayed.length > 0 && this.#unplayed[0].endFrame <= playedFrames) {
      this.#post({ type: 'played', bytes: this.#unplayed[0].bytes, expectations: this.#expectations });
      this.#unplayed.shift();
      this.#expectations = [];
    }
  }

  #isVirtual(): boolean {
    return this.#stream?.spec.device.backend === 'virtual';
  }

  #post(message: TapMessage): void {
    this.#port?.postMessage(message);
  }
}
