import {
  describeRate,
  dsdMultiple,
  rateFamily,
  type AudioFormat,
  type DsdFormat,
  type PcmFormat,
} from '../../audio.ts';
import type { ChannelMap } from '../../dsp/channel-map.ts';
import { OnebitError } from '../../errors.ts';
import { deepestBits } from '../../output/capabilities.ts';
import type { Profile } from '../../output/profile.ts';
import type { Wire } from '../../output/types.ts';
import { describeChannels, fitChannels, STEREO, swapSides } from './channels.ts';
import { findDsdLink, findDsdLinkUpTo, whyNotDsd, type DsdLink } from './dsd-link.ts';
import { choosePcmRate } from './pcm-rate.ts';
import type { Operation, Route, RouteStep, Target } from './route.ts';

/** PCM's full scale becomes 50% modulation, as on an SACD. */
const PCM_MODULATION = 0.5;
/** DSD that changes rate passes through PCM at this multiple of its family's base rate. */
const BRIDGE_MULTIPLE = 8;

function wantsEffects(profile: Profile): boolean {
  return profile.volume === 'software' || profile.replayGain !== 'off' || profile.eqEnabled;
}

/** Collects steps, each starting from the format that the last one ended in. */
class RouteBuilder {
  format: AudioFormat;
  readonly #source: AudioFormat;
  readonly #target: Target;
  readonly #steps: RouteStep[] = [];

  constructor(source: AudioFormat, target: Target) {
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
  }

  mixDownTo(channels: 1 | 2): void {
    const reason = `${this.#target.device.name} cannot take ${describeChannels(this.format)}.`;
    const { rate } = this.format;
    if (this.format.channels > 2) this.add({ kind: 'downmix' }, { kind: 'float', rate, channels: 2 }, reason);
    if (channels === 1) this.add({ kind: 'to-mono' }, { kind: 'float', rate, channels }, reason);
  }

  addEffects(format: AudioFormat = this.format): void {
    if (wantsEffects(this.#target.profile)) this.add({ kind: 'effects' }, format);
  }

  finish(wire: Wire, fitted: ChannelMap): Route {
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

function planUntouchedDsd(source: DsdFormat, target: Target, link: DsdLink): Route {
  const route = new RouteBuilder(source, target);
  route.addEffects();
  return route.finish(link.wire, link.map);
}

function planModulated(source: AudioFormat, target: Target, multiple: number, reason: string): Route | undefined {
  const whole = findDsdLinkUpTo(multiple, source, target);
  const link =
    whole ??
    (source.channels > 2
      ? findDsdLinkUpTo(multiple, { ...source, ...STEREO, speakers: undefined }, target)
      : undefined);
  if (!link) return undefined;
  const route = new RouteBuilder(source, target);
  route.toFloat(rateFamily(link.rate) * BRIDGE_MULTIPLE, reason);
  if (!whole) route.mixDownTo(2);
  route.addEffects();
  const { channels, speakers } = route.format;
  const fromDsd = source.kind === 'dsd';
  route.add(
    { kind: 'modulate', gain: fromDsd ? 1 : PCM_MODULATION },
    { kind: 'dsd', rate: link.rate, channels, speakers },
    fromDsd ? 'This output is set to stay in DSD.' : reason,
  );
  return route.finish(link.wire, link.map);
}

function planPcm(source: AudioFormat, target: Target, whyConverted: string): Route {
  const { device } = target;
  const rate = choosePcmRate(source, device.rates);
  const bits = deepestBits(device, rate);
  const whole = fitChannels(source, device.channels);
  const map = whole ?? fitChannels(STEREO, device.channels) ?? [0];
  const route = new RouteBuilder(source, target);
  if (source.kind === 'pcm' && whole && source.rate === rate && source.bits <= bits) {
    route.addEffects({ ...source, bits });
  } else {
    route.toFloat(rate, whyConverted);
    if (!whole) route.mixDownTo(map.length === 1 ? 1 : 2);
    if (route.format.rate !== rate) {
      route.add(
        { kind: 'resample' },
        { ...route.format, rate },
        `${device.name} does not take ${describeRate(source.rate)}.`,
      );
    }
    route.addEffects();
    const { channels, speakers } = route.format;
    const dither = bits <= 16 ? 'shaped' : 'tpdf';
    route.add(
      { kind: 'quantise', dither },
      { kind: 'pcm', rate, channels, speakers, bits },
      `${device.name} takes ${bits} bits.`,
    );
  }
  return route.finish({ mode: 'pcm', rate, channels: map.length, bits }, map);
}

/** How a source gets to an output. It depends on nothing but its arguments. */
export function planRoute(source: AudioFormat, target: Target): Route {
  const { device, profile } = target;
  if (device.rates.length === 0 || device.channels.length === 0) {
    throw new OnebitError('device-refused', `${device.name} takes no audio format that Onebit can send`);
  }
  if (source.kind !== 'dsd') {
    return (
      planModulated(source, target, profile.pcmToDsd, 'This output is set to receive PCM as DSD.') ??
      planPcm(source, target, '')
    );
  }
  const link = findDsdLink(source, target);
  if (link) return planUntouchedDsd(source, target, link);
  const reason = whyNotDsd(source, target);
  const lower =
    profile.dsdFallback === 'lower-dsd' ? planModulated(source, target, dsdMultiple(source.rate), reason) : undefined;
  return lower ?? planPcm(source, target, reason);
}
