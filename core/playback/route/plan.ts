import { describeRate, dsdMultiple, rateFamily, type DsdFormat } from '../../audio.ts';
import type { UpsamplingFilter } from '../../dsp/effects.ts';
import { OnebitError } from '../../errors.ts';
import { deepestBits } from '../../output/capabilities.ts';
import { fitChannels, STEREO } from './channels.ts';
import { findDsdLink, findDsdLinkUpTo, whyNotDsd, type DsdLink } from './dsd-link.ts';
import { choosePcmRate, chooseUpsampledRate } from './pcm-rate.ts';
import { RouteBuilder } from './route-builder.ts';
import type { Route, SourceFormat, Target } from './route.ts';

/** PCM's full scale becomes 50% modulation, as on an SACD. */
const PCM_MODULATION = 0.5;
/** DSD that changes rate passes through PCM at this multiple of its family's base rate. */
const BRIDGE_MULTIPLE = 8;

function chosenFilter({ profile: { upsamplingFilter } }: Target): { filter?: UpsamplingFilter } {
  return upsamplingFilter === 'linear' ? {} : { filter: upsamplingFilter };
}

function planUntouchedDsd(source: DsdFormat, target: Target, link: DsdLink): Route {
  const route = new RouteBuilder(source, target);
  route.addEffects(link.map);
  return route.finish(link.wire, link.map);
}

function planModulated(source: SourceFormat, target: Target, multiple: number, reason: string): Route | undefined {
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
  route.addEffects(link.map);
  const { channels, speakers } = route.format;
  const fromDsd = source.kind === 'dsd';
  route.add(
    { kind: 'modulate', gain: fromDsd ? 1 : PCM_MODULATION, ...(!fromDsd && chosenFilter(target)) },
    { kind: 'dsd', rate: link.rate, channels, speakers },
    fromDsd ? 'This output is set to stay in DSD.' : reason,
  );
  return route.finish(link.wire, link.map);
}

function planPcm(source: SourceFormat, target: Target, whyConverted: string): Route {
  const { device, profile } = target;
  const raisedRate = chooseUpsampledRate(source, device.rates, profile.upsample);
  const rate = raisedRate ?? choosePcmRate(source, device.rates);
  const bits = deepestBits(device, rate);
  const whole = fitChannels(source, device.channels);
  const map = whole ?? fitChannels(STEREO, device.channels) ?? [0];
  const route = new RouteBuilder(source, target);
  if (source.kind === 'pcm' && whole && source.rate === rate && source.bits <= bits && !source.preEmphasis) {
    route.addEffects(map, bits);
  } else {
    route.toFloat(rate, whyConverted);
    if (!whole) route.mixDownTo(map.length === 1 ? 1 : 2);
    if (route.format.rate !== rate && !raisedRate)
      route.add(
        { kind: 'resample' },
        { ...route.format, rate },
        `${device.name} does not take ${describeRate(source.rate)}.`,
      );
    route.addEffects(map);
    if (raisedRate)
      route.add(
        { kind: 'resample', ...chosenFilter(target) },
        { ...route.format, rate },
        'This output is set to upsample PCM.',
      );
    const gainDb = source.kind === 'dsd' ? profile.dsdGainDb : 0;
    if (raisedRate || gainDb > 0) route.add({ kind: 'limit', gainDb }, route.format);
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
export function planRoute(source: SourceFormat, target: Target): Route {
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
