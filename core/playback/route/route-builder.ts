import type { AudioFormat, DsdFormat, PcmFormat } from '../../audio.ts';
import type { ChannelMap } from '../../dsp/channel-map.ts';
import type { Wire } from '../../output/types.ts';
import { describeChannels, swapSides } from './channels.ts';
import type { Operation, Route, RouteStep, SourceFormat, Target } from './route.ts';
import { alignmentsFor, treatsSidesApart, wantsEffects } from './sound-steps.ts';

/** Collects steps, each starting from the format that the last one ended in. */
export class RouteBuilder {
  format: AudioFormat;
  readonly #source: SourceFormat;
  readonly #target: Target;
  readonly #steps: RouteStep[] = [];

  constructor(source: SourceFormat, target: Target) {
    this.format = this.#source = source;
    this.#target = target;
  }

  add(operation: Operation, to: AudioFormat, reason = ''): void {
    this.#steps.push({ ...operation, from: this.format, to, reason });
    this.format = to;
  }

  /** `rate` applies only to DSD. */
  toFloat(rate: number, reason: string): void {
    const { kind, channels, speakers } = this.format;
    const float = { kind: 'float', rate: this.format.rate, channels, speakers } as const;
    if (kind === 'dsd')
      this.add({ kind: 'decimate', cornerHz: this.#target.profile.cornerHz }, { ...float, rate }, reason);
    if (kind === 'pcm') this.add({ kind: 'to-float' }, float);
    if (kind !== 'dsd' && this.#source.preEmphasis)
      this.add({ kind: 'de-emphasis' }, float, 'This CD was made with its treble raised.');
  }

  mixDownTo(channels: 1 | 2): void {
    const reason = `${this.#target.device.name} cannot take ${describeChannels(this.format)}.`;
    const { rate } = this.format;
    if (this.format.channels > 2) this.add({ kind: 'downmix' }, { kind: 'float', rate, channels: 2 }, reason);
    if (channels === 1) this.add({ kind: 'to-mono' }, { kind: 'float', rate, channels }, reason);
  }

  /** `fitted` places the channels on the device. PCM comes out with `bits`. */
  addEffects(fitted: ChannelMap, bits?: number): void {
    const { profile } = this.#target;
    if (this.format.channels === 1 && fitted.length > 1 && treatsSidesApart(profile))
      this.add({ kind: 'map', map: [0, 0] }, { ...this.format, channels: 2, speakers: undefined });
    if (wantsEffects(profile))
      this.add({ kind: 'effects' }, bits ? { ...(this.format as PcmFormat), bits } : this.format);
  }

  finish(wire: Wire, fittedToSource: ChannelMap): Route {
    const alignments = alignmentsFor(this.#target.profile, this.#source, this.format);
    if (alignments) this.add({ kind: 'align', alignments }, this.format);
    const spread = this.#source.channels === 1 && this.format.channels === 2;
    const fitted = spread ? fittedToSource.with(1, 1) : fittedToSource;
    const swapped = this.#target.profile.swappedModes.includes(wire.mode);
    const map = swapped ? swapSides(fitted) : fitted;
    if (map.length !== this.format.channels || map.some((source, channel) => source !== channel)) {
      const reason = swapped
        ? `${this.#target.device.name} swaps left and right in this mode, so they are swapped back.`
        : '';
      this.add({ kind: 'map', map }, { ...this.format, channels: map.length, speakers: undefined }, reason);
    }
    const { kind, rate, channels } = this.format;
    const stream: DsdFormat | PcmFormat =
      kind === 'dsd' ? { kind, rate, channels } : { kind: 'pcm', rate, channels, bits: wire.bits };
    return { source: this.#source, steps: this.#steps, stream, wire };
  }
}
